-- Verdicts that rest on a whole region. `windstream rebuild` applies the new rules to stored events.

-- Neighbours are now found from the stations' positions, at any radius.
DROP TABLE neighbours;

-- The event was compared with its neighbours, so it is judged again when their reports change.
ALTER TABLE events ADD COLUMN compared boolean NOT NULL DEFAULT false;
UPDATE events SET compared = true WHERE rescuable;
DROP INDEX events_open_to_neighbours;
CREATE INDEX events_compared ON events (report_time) WHERE compared;

-- A row for each batch: the spans and the reports' fingerprints that it changed. Once it has committed, the events that
-- rest on those are found and queued.
CREATE TABLE pending_neighbours (
    id           bigint GENERATED ALWAYS AS IDENTITY CONSTRAINT pending_neighbours_key PRIMARY KEY,
    live         boolean NOT NULL,
    stations     text[] NOT NULL,
    first_times  timestamptz[] NOT NULL,
    last_times   timestamptz[] NOT NULL,
    report_times timestamptz[] NOT NULL,
    fingerprints integer[] NOT NULL
);

-- Events to judge again, because a neighbour's reports or position have changed.
CREATE TABLE pending_verdicts (
    id          bigint GENERATED ALWAYS AS IDENTITY CONSTRAINT pending_verdicts_key PRIMARY KEY,
    station     text COLLATE "C" NOT NULL,
    report_time timestamptz NOT NULL,
    live        boolean NOT NULL
);
CREATE INDEX pending_verdicts_by_event ON pending_verdicts (station, report_time);
