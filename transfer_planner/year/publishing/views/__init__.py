"""The pages of what is in force, of versions and of day types."""
