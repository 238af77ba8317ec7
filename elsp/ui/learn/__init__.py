"""The Learn page: from the economic lot to the paper's result, in seven steps."""
