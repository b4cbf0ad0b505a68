"""The best plan, and any two plans."""
