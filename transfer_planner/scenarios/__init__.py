"""Describing a district: its schools, transfers and travel, typed or imported."""
