"""Plain functions from values to Plotly figures."""
