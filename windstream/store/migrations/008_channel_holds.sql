-- True if the receiver answered this message with Retry-After. Its whole channel then waits until `due_at`.
ALTER TABLE outbox ADD COLUMN holds_channel boolean NOT NULL DEFAULT false;
