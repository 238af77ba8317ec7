"""Questions about plans. Pages, commands and exports only show what is worked out here."""
