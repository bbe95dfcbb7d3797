-- Longer horizons, paths and seasons.
-- The rounds are copied rather than altered: DuckDB cannot commit several changes to a table that has rows.

ALTER TABLE record.rounds RENAME TO earlier_rounds;

CREATE TABLE record.rounds (
    round_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    kind VARCHAR NOT NULL, -- live, backtest or warmup
    release_id INTEGER NOT NULL,
    as_of DATE NOT NULL,
    origin DATE NOT NULL,
    saw_revised_data BOOLEAN NOT NULL,
    regions VARCHAR[], -- null for all
    models VARCHAR[] NOT NULL,
    version VARCHAR NOT NULL, -- of the code
    replayed BOOLEAN NOT NULL, -- one of the weeks before a first round, for which the learners train briefly
    replaces_up_to INTEGER NOT NULL, -- a redone backtest replaces the backtests up to this round_id
    last_horizon INTEGER NOT NULL, -- how many periods were asked for
    season VARCHAR[] -- the first and the last day as MM-DD, where the config gives them
);

INSERT INTO record.rounds SELECT *, 4, NULL FROM record.earlier_rounds ORDER BY round_id;

DROP TABLE record.earlier_rounds;

ALTER TABLE record.withdrawn_rounds RENAME TO earlier_withdrawn_rounds;

CREATE TABLE record.withdrawn_rounds AS
SELECT *, 4 AS last_horizon, NULL::VARCHAR[] AS season FROM record.earlier_withdrawn_rounds;

DROP TABLE record.earlier_withdrawn_rounds;

-- Derived from the ensemble's latest forecasts, and replaced as a whole, which would drop any constraint.
CREATE TABLE record.paths (
    series_id INTEGER,
    round_id INTEGER,
    origin DATE,
    period VARCHAR, -- week or month
    horizon INTEGER,
    futures DOUBLE[] -- the value of each path
);

-- Of the season that holds the first period after the origin. Rows never change.
CREATE TABLE record.season_forecasts (
    round_id INTEGER NOT NULL,
    series_id INTEGER NOT NULL,
    origin DATE NOT NULL,
    period VARCHAR NOT NULL, -- week or month
    first_date DATE NOT NULL,
    last_date DATE NOT NULL,
    peak DOUBLE[23] NOT NULL,
    total DOUBLE[23] NOT NULL,
    periods_seen INTEGER NOT NULL, -- of the season, up to the origin
    chances DOUBLE[] NOT NULL -- that each of the season's periods is its highest
);

-- The config's sums that are in force. They have rows in record.series, but their figures are worked out when read.
CREATE TABLE record.sums (
    source VARCHAR NOT NULL,
    target VARCHAR NOT NULL,
    parts VARCHAR[] NOT NULL, -- sorted
    after_round_id INTEGER NOT NULL -- the source's last round before it came into force
);

-- The series of a sum that was changed or taken out. What was issued for them stays, and no view finds it.
CREATE TABLE record.retired_series (
    series_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    region VARCHAR NOT NULL,
    target VARCHAR NOT NULL,
    parts VARCHAR[] NOT NULL
);

-- Derived from the newest release. The table is replaced as a whole, which would drop any constraint.
CREATE TABLE record.seasons (
    series_id INTEGER,
    period VARCHAR, -- week or month
    first_date DATE,
    last_date DATE,
    onset_date DATE,
    peak_date DATE,
    peak DOUBLE,
    total DOUBLE,
    is_complete BOOLEAN,
    low_from DOUBLE, -- the thresholds are null without enough earlier seasons
    medium_from DOUBLE,
    high_from DOUBLE,
    very_high_from DOUBLE,
    first_period DATE, -- the last day of the season's first period
    figures DOUBLE[], -- of each period from that one on; null where not reported, and after the season's end
    reported_until DATE -- the series' last report, before any zeros that are taken for silence
);

CREATE TABLE record.season_inputs (
    source VARCHAR NOT NULL,
    release_id INTEGER NOT NULL, -- the last that was stored
    version VARCHAR NOT NULL, -- of the code
    season VARCHAR[] -- as in record.rounds
);
