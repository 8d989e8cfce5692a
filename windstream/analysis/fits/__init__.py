"""Return levels of a station, or of several pooled."""
