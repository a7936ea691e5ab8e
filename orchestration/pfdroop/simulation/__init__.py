"""Running FMUs."""
