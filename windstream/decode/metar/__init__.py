"""METAR and SPECI (WMO FM 15 and 16)."""
