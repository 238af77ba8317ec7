"""The saved work, and every step on it. Pages, commands and the library all take these steps."""
