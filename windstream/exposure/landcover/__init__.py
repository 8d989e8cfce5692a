"""Exposure from a map of land cover (Gatey 2011, 3.3)."""
