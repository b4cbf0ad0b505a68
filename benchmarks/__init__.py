"""Measurements of speed, memory and plan quality. docs/reference/benchmarks.md has the figures."""
