-- What the fitter stores so that `health` and `fits` need not read a station's record.

-- The health of each station whose record is long enough to matter to its neighbours.
CREATE TABLE health (
    station         text COLLATE "C" CONSTRAINT health_key PRIMARY KEY,
    reply           text NOT NULL,   -- JSON, without the change points
    anomalies       bytea NOT NULL,  -- of its monthly means, in which those are found
    anomalies_alone bytea NOT NULL   -- the same when it is screened with no reference, for its neighbours to use
);

-- The fits with their samples. NULL while the record is too short to fit.
ALTER TABLE fits ADD COLUMN whole json;

-- Have the fitter fill both.
UPDATE fits SET digest = 0;
INSERT INTO stale (station, first_time, last_time) SELECT station, 'epoch', 'epoch' FROM fits;
