"""Speed and quality, measured. docs/benchmarks.md holds the figures and explains them."""
