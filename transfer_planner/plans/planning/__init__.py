"""Solving a scenario and reviewing its plans."""
