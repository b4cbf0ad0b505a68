"""Advice: where overflow children go, and special-needs transport."""
