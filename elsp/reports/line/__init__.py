"""The line before any plan, in words and rows."""
