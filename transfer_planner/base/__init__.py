"""What every app stands on: pages, people, background jobs and upkeep."""
