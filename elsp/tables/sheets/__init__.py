"""What any sheet has: its header, dates, totals and units, and columns that sort its rows."""
