"""Numbers about several plans of one line."""
