-- Storms. A storm is the gales that share an id, so it has no row of its own.

-- The events of gale force that are not suspect, as they were when they were last linked.
CREATE TABLE gales (
    station     text COLLATE "C" NOT NULL,
    report_time timestamptz NOT NULL,
    time        timestamptz NOT NULL,
    gust_ms     double precision NOT NULL,
    verdict     text NOT NULL,
    latitude    double precision,
    longitude   double precision,
    routine     boolean NOT NULL,  -- the station has such gusts most weeks
    storm       text COLLATE "C" NOT NULL,
    CONSTRAINT gales_key PRIMARY KEY (station, report_time)
);
CREATE INDEX gales_by_time ON gales (time);
CREATE INDEX gales_by_storm ON gales (storm);

-- Every id that a storm has had. It stands for whichever storm now holds this gale.
CREATE TABLE storm_ids (
    id          text COLLATE "C" CONSTRAINT storm_ids_key PRIMARY KEY,
    station     text COLLATE "C" NOT NULL,
    report_time timestamptz NOT NULL
);
CREATE INDEX storm_ids_by_gale ON storm_ids (station, report_time);

-- Events to link. One may be here twice, so that adding it never waits for whoever is linking it.
CREATE TABLE pending_gales (
    id          bigint GENERATED ALWAYS AS IDENTITY CONSTRAINT pending_gales_key PRIMARY KEY,
    station     text COLLATE "C" NOT NULL,
    report_time timestamptz NOT NULL
);
CREATE INDEX pending_gales_by_station ON pending_gales (station, report_time);
CREATE INDEX pending_gales_by_time ON pending_gales (report_time);

INSERT INTO pending_gales (station, report_time)
SELECT station, report_time FROM events WHERE gust_ms >= 17.2 AND verdict <> 'suspect';
