"""Alert rules, the outbox, and its channels."""
