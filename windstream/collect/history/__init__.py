"""What `windstream backfill` fetches: one module for each source of history, and the plan that they share."""
