"""Stored with each plan. Raise it when the same input and seed can give a different plan."""

VERSION = "0.2.0"
