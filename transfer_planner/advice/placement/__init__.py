"""Advice on where overflow children go."""
