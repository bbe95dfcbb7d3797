-- Everything lives in the private schema `record`; the views in `main` are the public face.
-- There are no keys or indexes: they make bulk inserts several times slower, and there is only ever one writer.

CREATE TABLE record.sources (
    source VARCHAR NOT NULL,
    credit VARCHAR,
    generated BOOLEAN NOT NULL
);

CREATE TABLE record.series (
    series_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    region VARCHAR NOT NULL,
    target VARCHAR NOT NULL,
    newest_origin DATE
);

-- Releases of a source are ordered by (as_of, release_id).
CREATE TABLE record.releases (
    release_id INTEGER NOT NULL,
    run_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    as_of DATE NOT NULL,
    digest VARCHAR NOT NULL,       -- of the tidy content
    input_digest VARCHAR NOT NULL, -- of the raw files and the options they were read with
    dated_by_file BOOLEAN NOT NULL,
    region_list VARCHAR NOT NULL,
    first_date DATE NOT NULL,
    last_date DATE NOT NULL,
    observations BIGINT NOT NULL,
    added BIGINT NOT NULL,
    revised BIGINT NOT NULL,
    removed BIGINT NOT NULL,
    notes VARCHAR[] NOT NULL
);

-- A later day on which a release was obtained again, unchanged.
CREATE TABLE record.sightings (
    release_id INTEGER NOT NULL,
    as_of DATE NOT NULL
);

CREATE TABLE record.raw_files (
    release_id INTEGER NOT NULL,
    name VARCHAR NOT NULL,
    location VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL,
    size BIGINT NOT NULL
);

-- Each distinct list of regions once, under its digest.
CREATE TABLE record.region_lists (
    region_list VARCHAR NOT NULL,
    region VARCHAR NOT NULL,
    name VARCHAR,
    level VARCHAR,
    parent VARCHAR,
    population DOUBLE
);

-- What each release changed against the one before it.
CREATE TABLE record.changes (
    release_id INTEGER NOT NULL,
    series_id INTEGER NOT NULL,
    date DATE NOT NULL,
    new_count DOUBLE,
    total_count DOUBLE,
    removed BOOLEAN NOT NULL
);

-- The newest release of each source in full, so that a refresh does not replay every change.
CREATE TABLE record.latest (
    series_id INTEGER NOT NULL,
    date DATE NOT NULL,
    new_count DOUBLE,
    total_count DOUBLE
);

CREATE TABLE record.regions (
    source VARCHAR NOT NULL,
    region VARCHAR NOT NULL,
    name VARCHAR,
    level VARCHAR,
    parent VARCHAR,
    population DOUBLE
);

-- The last four weeks of each series as each release gave them, to learn how counts get revised.
CREATE TABLE record.first_reports (
    release_id INTEGER NOT NULL,
    series_id INTEGER NOT NULL,
    week_end DATE NOT NULL,
    weeks_back TINYINT NOT NULL,
    count DOUBLE NOT NULL
);

CREATE TABLE record.findings (
    run_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    as_of DATE NOT NULL,
    release_id INTEGER, -- null when the release was refused
    check_name VARCHAR NOT NULL,
    severity VARCHAR NOT NULL,
    message VARCHAR NOT NULL,
    region VARCHAR,
    target VARCHAR,
    date DATE,
    value DOUBLE
);

-- A round is one source forecast from one origin. A warm-up round leaves notes but issues nothing.
CREATE TABLE record.rounds (
    round_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    kind VARCHAR NOT NULL, -- live, backtest or warmup
    release_id INTEGER NOT NULL,
    as_of DATE NOT NULL,
    origin DATE NOT NULL,
    saw_revised_data BOOLEAN NOT NULL,
    regions VARCHAR[], -- null for all
    models VARCHAR[] NOT NULL
);

-- What calibration and the ensemble remember of a round.
CREATE TABLE record.notes (
    round_id INTEGER NOT NULL,
    series_id INTEGER NOT NULL,
    origin DATE NOT NULL,
    name VARCHAR NOT NULL,
    numbers FLOAT[] NOT NULL
);

-- Rows of fits and forecasts never change, but for `shown`: which of an origin's rounds the views present.
CREATE TABLE record.fits (
    round_id INTEGER NOT NULL,
    series_id INTEGER NOT NULL,
    model VARCHAR NOT NULL,
    origin DATE NOT NULL,
    status VARCHAR NOT NULL,
    reason VARCHAR,
    parameters VARCHAR,
    r0 DOUBLE,
    doubling_days DOUBLE,
    peak_date DATE,
    final_size DOUBLE,
    rmse DOUBLE,
    r2 DOUBLE,
    reliable BOOLEAN,
    shown BOOLEAN NOT NULL
);

CREATE TABLE record.forecasts (
    forecast_id BIGINT NOT NULL,
    round_id INTEGER NOT NULL,
    series_id INTEGER NOT NULL,
    model VARCHAR NOT NULL,
    origin DATE NOT NULL,
    horizon INTEGER NOT NULL,
    quantiles DOUBLE[23] NOT NULL,
    total_median DOUBLE,
    shown BOOLEAN NOT NULL
);

-- Kept for each series' newest origin only.
CREATE TABLE record.daily_paths (
    series_id INTEGER NOT NULL,
    model VARCHAR NOT NULL,
    origin DATE NOT NULL,
    origin_total DOUBLE,
    medians DOUBLE[] NOT NULL
);

-- The week that ended on each date that some forecast aimed at, where it has been reported.
CREATE TABLE record.actuals (
    series_id INTEGER NOT NULL,
    target_date DATE NOT NULL,
    actual DOUBLE NOT NULL,
    total_actual DOUBLE
);

CREATE TABLE record.scores (
    forecast_id BIGINT NOT NULL,
    wis DOUBLE NOT NULL,
    log_wis DOUBLE NOT NULL
);

CREATE TABLE record.runs (
    run_id INTEGER NOT NULL,
    command VARCHAR NOT NULL,
    started_at TIMESTAMP NOT NULL,
    finished_at TIMESTAMP,
    status VARCHAR NOT NULL,
    message VARCHAR
);

CREATE TABLE record.source_runs (
    run_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    status VARCHAR NOT NULL,
    message VARCHAR NOT NULL
);
