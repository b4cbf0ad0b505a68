"""Plans that people make: today's routes, and edits by hand."""
