"""Regional maps of return levels."""
