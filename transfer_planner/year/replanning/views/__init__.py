"""The pages for changes and for bad mornings."""
