"""The table, the page and the terminal output of a sweep."""
