"""A dated schedule in words and rows."""
