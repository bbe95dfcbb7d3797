-- How each of a user's sources is read, from this day's release on.
CREATE TABLE record.plans (
    source VARCHAR NOT NULL,
    as_of DATE NOT NULL,
    plan VARCHAR NOT NULL -- JSON
);

-- What each release's targets are. One without a row is a count that is not monthly.
-- A rate or a level is kept in the column new_count of the other tables, and has no total_count.
CREATE TABLE record.targets (
    release_id INTEGER NOT NULL,
    target VARCHAR NOT NULL,
    measure VARCHAR NOT NULL, -- count, rate or level
    period VARCHAR -- day, week or month; null for any other
);

-- The newest releases so far hold counts, by day or by week as their series' last dates are spaced.
INSERT INTO record.targets
SELECT release_id, target, 'count', CASE
    WHEN count(gap) > 1 AND min(gap) >= 13 THEN NULL
    WHEN avg((gap BETWEEN 6 AND 8 OR gap % 7 = 0)::INTEGER) >= 0.7 THEN 'week'
    ELSE 'day'
END
FROM (
    SELECT series_id, date - lag(date) OVER (PARTITION BY series_id ORDER BY date) AS gap FROM record.latest
    QUALIFY row_number() OVER (PARTITION BY series_id ORDER BY date DESC) <= 8
)
JOIN record.series USING (series_id)
JOIN (
    SELECT source, release_id FROM record.releases
    QUALIFY row_number() OVER (PARTITION BY source ORDER BY as_of DESC, release_id DESC) = 1
) USING (source)
GROUP BY release_id, target;

ALTER TABLE record.forecasts ADD COLUMN period VARCHAR DEFAULT 'week'; -- or month
