-- The zone of a station's JSON reports whose time has no offset. NULL means UTC.
ALTER TABLE stations ADD COLUMN time_zone text;

-- The stations whose time stamps are steadily off from the times at which their reports arrive.
CREATE TABLE clock_skews (
    station      text COLLATE "C" CONSTRAINT clock_skews_key PRIMARY KEY,
    offset_s     double precision NOT NULL,  -- positive if the stamps are ahead
    may_be_delay boolean NOT NULL,  -- the stamps are behind, but a public feed may just be late
    measured_at  timestamptz NOT NULL
);
