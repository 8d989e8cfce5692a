-- Each INMET portal file that was imported. Of two rows for one hour, the one in the file that ends later holds.
CREATE TABLE editions (
    station   text COLLATE "C" NOT NULL,  -- the id that its rows are archived under
    ends_at   timestamptz NOT NULL,
    checksums bytea NOT NULL              -- the CRC-32 of each row, big-endian, in ascending order
);
CREATE UNIQUE INDEX editions_key ON editions (station, ends_at, sha256(checksums));

CREATE TRIGGER editions_are_append_only BEFORE UPDATE OR DELETE ON editions
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
