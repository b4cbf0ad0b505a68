"""The ways to find a plan, and what they share."""
