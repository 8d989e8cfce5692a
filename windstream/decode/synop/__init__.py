"""SYNOP land reports (WMO FM 12)."""
