"""The compiled local search: ruin and recreate, with annealing."""
