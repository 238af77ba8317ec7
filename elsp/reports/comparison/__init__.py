"""Several plans side by side, in words and rows."""
