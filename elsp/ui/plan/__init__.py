"""The Plan page: the table and the search, between the answer above and its details below."""
