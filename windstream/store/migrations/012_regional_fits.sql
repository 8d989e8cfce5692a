-- Regional fits. All three tables are derived by the fitter.

-- The top storms of each station with enough valid time: of its whole record, its odd years and its even years.
CREATE TABLE storm_samples (
    station text COLLATE "C" CONSTRAINT storm_samples_key PRIMARY KEY,
    digest  bigint NOT NULL,
    samples json NOT NULL
);

-- Each of those stations' regional fits by storm type, less their samples, and its part of the backtest.
CREATE TABLE regional_fits (
    station text COLLATE "C" CONSTRAINT regional_fits_key PRIMARY KEY,
    made_at timestamptz NOT NULL,
    digest  bigint NOT NULL,  -- hash of the options, and of its own and its neighbours' samples
    fits    json NOT NULL,
    trials  json NOT NULL
);

-- The sum of those parts. Alerts and events' return periods use the method with the lower score.
CREATE TABLE backtest_scores (
    method   text CONSTRAINT backtest_scores_key PRIMARY KEY,
    fits     integer NOT NULL,
    score_ms double precision NOT NULL
);

-- Have the fitter draw the samples of the stations that it has already fitted.
INSERT INTO stale (station, first_time, last_time) SELECT station, 'epoch', 'epoch' FROM fits;
