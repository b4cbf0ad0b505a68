"""The pages of a scenario, one module for each tab."""
