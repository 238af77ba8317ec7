"""Numbers about the line, before any plan is made."""
