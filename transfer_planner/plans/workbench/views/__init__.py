"""The pages for today's routes and for editing a plan."""
