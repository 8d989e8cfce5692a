"""The gust watch on stored data: forecasts, and training and scoring on the archive."""
