"""The wiring of each service: start-up, retries, metrics and `doctor`."""
