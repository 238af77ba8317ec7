"""One module or folder per policy, and the lower bounds. docs/method.md has the mathematics."""
