"""The Line page: what only a real plant needs."""
