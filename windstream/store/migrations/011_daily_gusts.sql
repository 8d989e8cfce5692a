-- Daily summaries gain the top gust and the time of calm. The fitter makes them again from the observations.
DELETE FROM days;
INSERT INTO stale (station, first_time, last_time)
SELECT station, first_time, last_time FROM extents WHERE last_time IS NOT NULL;
