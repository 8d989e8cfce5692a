"""Hourly rows of INMET's automatic stations."""
