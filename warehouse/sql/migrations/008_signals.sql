-- Derived from the newest release. These two tables are replaced as a whole, which would drop any constraint.
-- A sum of regions may have no series, so a row names its region.
CREATE TABLE record.signals (
    source VARCHAR,
    region VARCHAR, -- null for all the source's regions together
    target VARCHAR,
    period VARCHAR, -- week or month
    date DATE,
    periods INTEGER,
    observed DOUBLE,
    expected DOUBLE,
    p_value DOUBLE,
    raised BOOLEAN,
    leads BOOLEAN, -- the one raised row that stands for its outbreak
    regions VARCHAR[], -- of a row that leads: where its excess lies, the most surprising first
    is_latest BOOLEAN
);

CREATE TABLE record.usual (
    series_id INTEGER,
    period VARCHAR, -- week or month
    first_period DATE, -- the last day of the first period
    lowers DOUBLE[], -- of each period from that one on; null where the years before it are too few
    medians DOUBLE[],
    uppers DOUBLE[]
);

CREATE TABLE record.signal_inputs (
    source VARCHAR NOT NULL,
    release_id INTEGER NOT NULL, -- the last that was stored
    version VARCHAR NOT NULL, -- of the code
    least_cases VARCHAR NOT NULL -- as the config has it, in JSON
);

-- A rule's target may now be *, and its basis signal. These are the targets that it covers, once its source has data.
ALTER TABLE record.alert_rules ADD COLUMN targets VARCHAR[];

-- The notice of an outbreak has regions. Its series is that of the first of them, and its raised_until the date of its
-- last signal. It is kept after it has cleared, so that the outbreak is known if it goes on.
ALTER TABLE record.alert_notices ADD COLUMN regions VARCHAR[];
ALTER TABLE record.alert_notices ADD COLUMN lead_region VARCHAR; -- null for all the source's regions together
