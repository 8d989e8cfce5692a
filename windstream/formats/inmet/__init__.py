"""INMET's tables, API replies and station list."""
