"""One plan in words and rows."""
