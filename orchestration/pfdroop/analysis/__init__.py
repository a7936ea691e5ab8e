"""What can be said about a scenario without simulating it, and measures of a run."""
