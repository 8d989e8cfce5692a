"""The types that every stage shares. Only `series` and `record` load NumPy."""
