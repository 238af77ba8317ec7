"""Why a search has not begun yet."""

COMPILING = "Preparing the search for this computer. It can take half a minute, usually only once."
