"""Times a plan, judges it and bounds it. It imports no method."""
