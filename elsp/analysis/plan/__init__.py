"""Numbers about one plan."""
