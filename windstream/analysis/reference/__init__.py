"""Reanalysis winds: a series to compare each station with, and a background for maps."""
