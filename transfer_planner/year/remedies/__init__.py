"""How children get home when no bus can bring them back in time."""
