-- Verdicts that rest on a whole region. `windstream rebuild` applies the new rules to stored events.

-- Neighbours are now found from the stations' positions, at any radius.
DROP TABLE neighbours;

-- The event was compared with its neighbours, so it is judged again when their reports change.
ALTER TABLE events ADD COLUMN compared boolean NOT NULL DEFAULT false;
UPDATE events SET compared = true WHERE rescuable;
DROP INDEX events_open_to_neighbours;
CREATE INDEX events_compared ON events (report_time) WHERE compared;

-- Events to judge again, because a neighbour's history or position has changed.
CREATE TABLE pending_verdicts (
    station     text COLLATE "C" NOT NULL,
    report_time timestamptz NOT NULL,
    CONSTRAINT pending_verdicts_key PRIMARY KEY (station, report_time)
);
