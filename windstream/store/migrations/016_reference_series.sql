-- A reanalysis wind series for each station, to compare it with. These are not observations.
CREATE TABLE reference_series (
    station     text COLLATE "C" CONSTRAINT reference_series_key PRIMARY KEY,
    source      text NOT NULL,
    latitude    float8,           -- of the grid cell, if the source gave it
    longitude   float8,
    height_m    float8 NOT NULL,
    first_hour  timestamptz NOT NULL,
    speeds_cms  bytea NOT NULL,   -- a little-endian uint16 for each hour from first_hour; 65535 is missing
    imported_at timestamptz NOT NULL
);
