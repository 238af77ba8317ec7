"""The dashboard. Nothing outside this folder imports Streamlit."""
