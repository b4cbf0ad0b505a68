"""Finding the best plan, and setting plans side by side."""
