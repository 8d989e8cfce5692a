"""Users' own inputs to fits and maps."""
