"""Which part of a station's record counts: daily summaries, bad periods and health."""
