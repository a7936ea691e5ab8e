"""Network matrices, from plain arrays."""
