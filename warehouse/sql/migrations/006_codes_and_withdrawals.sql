-- Facts that were part of a digest or a sentence get columns of their own.
-- Tables are copied rather than altered: DuckDB cannot commit several changes to a table that has rows.

ALTER TABLE record.sources RENAME TO earlier_sources;

CREATE TABLE record.sources (
    source VARCHAR NOT NULL,
    credit VARCHAR,
    generated BOOLEAN NOT NULL,
    kind VARCHAR, -- own, built-in or plug-in; null until a release is stored
    has_feeds BOOLEAN NOT NULL DEFAULT false,
    checked_on DATE, -- the last day on which it was loaded or refreshed, whatever came of that
    advanced_on DATE -- the last such day that brought a later date
);

INSERT INTO record.sources BY NAME
SELECT
    source, credit, generated, coalesce(has_feeds, false) AS has_feeds,
    CASE
        WHEN has_feeds IS NULL THEN NULL
        WHEN is_plugin THEN 'plug-in'
        WHEN began_with_feeds OR source IN ('who', 'kaggle', 'dataworld', 'jhu-us') THEN 'built-in'
        ELSE 'own'
    END AS kind
FROM record.earlier_sources LEFT JOIN (
    SELECT
        source, bool_or(input_digest LIKE 'feeds:%') AS has_feeds,
        arg_min(input_digest LIKE 'feeds:%', (as_of, release_id)) AS began_with_feeds,
        arg_max(contains(input_digest, 'plugin:'), (as_of, release_id)) AS is_plugin
    FROM record.releases GROUP BY source
) USING (source);

DROP TABLE record.earlier_sources;

ALTER TABLE record.releases RENAME TO earlier_releases;

-- Releases of a source are ordered by (as_of, release_id).
CREATE TABLE record.releases (
    release_id INTEGER NOT NULL,
    run_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    as_of DATE NOT NULL,
    digest VARCHAR NOT NULL, -- of the tidy content
    input_digest VARCHAR, -- of raw files and options that have been read in full, and ended in this release
    dated_by_file BOOLEAN NOT NULL,
    is_correction BOOLEAN NOT NULL, -- of report days; it is dated provisionally, on the day after the last
    region_list VARCHAR NOT NULL,
    first_date DATE NOT NULL,
    last_date DATE NOT NULL,
    observations BIGINT NOT NULL,
    added BIGINT NOT NULL,
    revised BIGINT NOT NULL,
    removed BIGINT NOT NULL,
    notes VARCHAR[] NOT NULL,
    kept_before DATE, -- where its file started, if older rows were kept from the release before
    published_totals VARCHAR[], -- the targets whose totals are the file's
    settling_days INTEGER -- how many of its last days were known to be incomplete
);

INSERT INTO record.releases BY NAME
SELECT * EXCLUDE (input_digest), input_digest = 'correction' AS is_correction FROM record.earlier_releases;

DROP TABLE record.earlier_releases;

-- The days on which each target's own file was obtained, changed or not.
CREATE TABLE record.feed_versions (
    source VARCHAR NOT NULL,
    target VARCHAR NOT NULL,
    as_of DATE NOT NULL,
    digest VARCHAR, -- of that file's tidy content
    withdrawn BOOLEAN NOT NULL
);

-- Of the versions so far, only those that changed a count can be found.
INSERT INTO record.feed_versions
SELECT DISTINCT source, target, as_of, NULL, false FROM (
    SELECT series_id, as_of FROM (
        SELECT
            series_id, date, as_of,
            arg_max_null(CASE WHEN NOT changes.removed THEN [new_count] END, release_id) AS said
        FROM record.changes JOIN record.releases USING (release_id) JOIN record.sources USING (source)
        WHERE has_feeds GROUP BY ALL
    )
    QUALIFY said IS DISTINCT FROM lag(said) OVER (PARTITION BY series_id, date ORDER BY as_of)
) JOIN record.series USING (series_id);

ALTER TABLE record.fits RENAME TO earlier_fits;

-- Rows of fits and forecasts never change, but for `shown`: which of an origin's rounds the views present.
CREATE TABLE record.fits (
    round_id INTEGER NOT NULL,
    series_id INTEGER NOT NULL,
    model VARCHAR NOT NULL,
    origin DATE NOT NULL,
    status VARCHAR NOT NULL,
    reason VARCHAR, -- for people only
    reason_code VARCHAR, -- not_reported, too_seldom, plugin_fault or model
    last_reported DATE, -- with not_reported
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

INSERT INTO record.fits BY NAME
SELECT
    *, try_cast(regexp_extract(reason, '^not reported since (.*)', 1) AS DATE) AS last_reported,
    CASE
        WHEN status = 'ok' THEN NULL
        WHEN reason LIKE 'not reported%' THEN 'not_reported'
        WHEN reason LIKE 'too seldom reported%' THEN 'too_seldom'
        WHEN status = 'failed' AND contains(reason, 'The plug-in ') THEN 'plugin_fault'
        ELSE 'model'
    END AS reason_code
FROM record.earlier_fits;

DROP TABLE record.earlier_fits;

ALTER TABLE record.findings RENAME TO earlier_findings;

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
    value DOUBLE,
    is_remainder BOOLEAN NOT NULL -- its value counts the check's findings that are not listed
);

INSERT INTO record.findings
SELECT *, region IS NULL AND message LIKE '% more were found%' FROM record.earlier_findings;

DROP TABLE record.earlier_findings;

-- A withdrawn release and its rounds move to these two, so that no query of the others can find them. Their rows in
-- all further tables stay: the release's changes then hold its whole content, and its forecasts are not shown.
CREATE TABLE record.withdrawn_releases AS SELECT *, NULL::TIMESTAMP AS withdrawn_at FROM record.releases LIMIT 0;

CREATE TABLE record.withdrawn_rounds AS FROM record.rounds LIMIT 0;

-- What is wrong although no run has failed. A row lasts until that is over, so that it is told once.
CREATE TABLE record.problems (
    source VARCHAR NOT NULL,
    code VARCHAR NOT NULL, -- region_gone, stopped or stale
    target VARCHAR, -- null for all
    rule VARCHAR,
    region VARCHAR,
    last_date DATE,
    days INTEGER, -- the usual gap between updates, or the age that the config allows
    sent_at TIMESTAMP
);
