"""Road graphs, road times for a scenario, and the corrections that people make to them."""
