"""All sentences, table rows and rounding, for pages, files and the command line alike."""
