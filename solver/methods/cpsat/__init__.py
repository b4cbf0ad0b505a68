"""The exact models of a transfer plan, and the one way to run CP-SAT."""
