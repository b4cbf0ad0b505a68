"""The scenario overview, a run in progress, and a finished plan."""
