"""The probability of a strong gust in the next three hours, from a station's and its neighbours' observations."""
