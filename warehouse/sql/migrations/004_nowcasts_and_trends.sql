-- It repeated what record.changes holds, from which delays are now learned.
DROP TABLE record.first_reports;

-- What the seven days, or the month, that end on each recent date will come to. Rows never change, but for `shown`.
CREATE TABLE record.nowcasts (
    round_id INTEGER NOT NULL,
    series_id INTEGER NOT NULL,
    date DATE NOT NULL,
    reported DOUBLE NOT NULL,
    quantiles DOUBLE[], -- 23 of them; null where every one is the reported figure
    shown BOOLEAN NOT NULL
);

-- The next three tables are derived from each source's newest release.
CREATE TABLE record.delays (
    series_id INTEGER NOT NULL,
    releases INTEGER NOT NULL,
    first_share DOUBLE,
    days_to_complete INTEGER,
    reason VARCHAR
);

CREATE TABLE record.trends (
    series_id INTEGER NOT NULL,
    date DATE NOT NULL,
    growth DOUBLE NOT NULL,
    growth_lower DOUBLE NOT NULL,
    growth_upper DOUBLE NOT NULL,
    chance_rising DOUBLE NOT NULL,
    rt DOUBLE,
    rt_lower DOUBLE,
    rt_upper DOUBLE
);

-- What each target's trends were made from, so that they are made again when any of it changes.
CREATE TABLE record.trend_inputs (
    source VARCHAR NOT NULL,
    target VARCHAR NOT NULL,
    release_id INTEGER NOT NULL, -- the last that was stored
    version VARCHAR NOT NULL, -- of the code
    generation_mean DOUBLE, -- in days; null where no generation time is known
    generation_sd DOUBLE,
    generation_basis VARCHAR -- the study, or that the config gives it
);
