"""Monday's files: a stock count, a forecast or an order list, read against the line's products."""
