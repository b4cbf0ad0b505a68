"""Scenarios: schools, transfers, travel, fleet and rules."""
