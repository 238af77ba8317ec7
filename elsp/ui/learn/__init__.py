"""The Learn page: from the economic lot to the paper's result, and on to a plant's wheel."""
