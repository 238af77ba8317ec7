"""The third stage: from the table as typed to a line. `line` is the way in."""
