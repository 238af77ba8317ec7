"""Files that leave the program: plans, scenarios, workbooks and CSV."""
