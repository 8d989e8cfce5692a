"""The general reader, for any table of times and winds. `reader.py` is its entry."""
