"""Background work, kept as rows so that no broker has to remember anything."""
