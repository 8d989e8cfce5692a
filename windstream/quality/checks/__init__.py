"""The checks. Each is a pure function from a Series to an Outcome, and is listed in `quality.registry`."""
