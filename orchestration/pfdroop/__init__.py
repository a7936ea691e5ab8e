"""PFDroop."""
