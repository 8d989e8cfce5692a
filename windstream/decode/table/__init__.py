"""Rows of any table of times and winds."""
