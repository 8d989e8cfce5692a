"""Surface observations in BUFR (WMO FM 94)."""
