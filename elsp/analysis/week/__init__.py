"""Numbers about a dated schedule."""
