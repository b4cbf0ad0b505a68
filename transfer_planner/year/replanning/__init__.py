"""Changing published routes gently, and trying a plan on a bad morning."""
