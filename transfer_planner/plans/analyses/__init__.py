"""One scenario solved several ways: fleet sizes, hubs, ready times or strategies."""
