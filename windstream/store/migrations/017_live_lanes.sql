-- The live path: urgent reports go first, quiet ones are rechecked together, and the change log needs no long lock.

ALTER TABLE pending
    ADD COLUMN top_ms  double precision,  -- the strongest wind in live reports, before any check; NULL if unknown
    ADD COLUMN recheck boolean NOT NULL DEFAULT false,  -- stored as observations, but not yet checked in context
    ADD COLUMN due_at  timestamptz NOT NULL DEFAULT now(),
    ADD COLUMN owner   uuid;  -- the processor that means to take it
CREATE UNIQUE INDEX pending_one_recheck ON pending (station) WHERE recheck AND error IS NULL;

-- A change is inserted with a negative id, and numbered as its transaction commits. The lock (Lock.CHANGES) makes the
-- ids commit in order, so a reader that has seen one has seen all before it.
CREATE SEQUENCE unnumbered_changes;

CREATE FUNCTION number_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(x'77696E64'::int, 8);
    UPDATE changes SET id = DEFAULT WHERE id = NEW.id;
    RETURN NULL;
END
$$;

CREATE CONSTRAINT TRIGGER number_at_commit AFTER INSERT ON changes DEFERRABLE INITIALLY DEFERRED
    FOR EACH ROW WHEN (NEW.id < 0) EXECUTE FUNCTION number_change();
