CREATE OR REPLACE VIEW record.newest_targets AS
SELECT source, target, measure, period
FROM record.targets_and_sums JOIN (
    SELECT source, release_id FROM record.releases
    QUALIFY row_number() OVER (PARTITION BY source ORDER BY as_of DESC, release_id DESC) = 1
) USING (release_id);

CREATE OR REPLACE VIEW targets AS FROM record.newest_targets WHERE measure <> 'covariate';

COMMENT ON VIEW targets IS 'What the newest release of each source measures, and by which period';

CREATE OR REPLACE VIEW record.latest_and_sums AS
FROM record.latest ANTI JOIN record.covariate_series USING (series_id)
UNION ALL
SELECT sum_id, date, record.whole_sum(new_count, part_count), record.whole_sum(total_count, part_count)
FROM record.latest JOIN (FROM record.sum_parts SEMI JOIN main.targets USING (source, target)) ON series_id = part_id
GROUP BY sum_id, date HAVING count(*) = any_value(part_count);

CREATE OR REPLACE VIEW observations AS
SELECT
    source, region, target, date, CASE WHEN coalesce(measure, 'count') = 'count' THEN new_count END AS new_count,
    total_count, latest.new_count AS value
FROM record.latest_and_sums AS latest JOIN record.series USING (series_id) LEFT JOIN main.targets USING (source, target);

COMMENT ON VIEW observations IS 'The latest known values, as published: one row per series and date';

CREATE OR REPLACE MACRO observations_as_of(known_on) AS TABLE
WITH published AS MATERIALIZED (
    SELECT series_id, date, known.new_count AS new_count, known.total_count AS total_count
    FROM (
        SELECT series_id, date, arg_max(
            {'new_count': new_count, 'total_count': total_count, 'removed': changes.removed},
            (as_of - DATE '1970-01-01')::BIGINT * 4294967296 + release_id
        ) AS known
        FROM record.changes JOIN record.releases USING (release_id)
        WHERE as_of <= known_on::DATE
        GROUP BY series_id, date
    )
    WHERE NOT known.removed
),
measures AS (
    SELECT source, target, measure FROM record.targets_and_sums JOIN (
        SELECT source, release_id FROM record.releases WHERE as_of <= known_on::DATE
        QUALIFY row_number() OVER (PARTITION BY source ORDER BY as_of DESC, release_id DESC) = 1
    ) USING (release_id)
)
SELECT
    source, region, target, date, CASE WHEN coalesce(measure, 'count') = 'count' THEN known.new_count END AS new_count,
    total_count, known.new_count AS value
FROM (
    FROM published
    UNION ALL
    SELECT sum_id, date, record.whole_sum(new_count, part_count), record.whole_sum(total_count, part_count)
    FROM published JOIN (FROM record.sum_parts SEMI JOIN measures USING (source, target)) ON series_id = part_id
    GROUP BY sum_id, date HAVING count(*) = any_value(part_count)
) AS known
JOIN record.target_series USING (series_id) LEFT JOIN measures USING (source, target);

COMMENT ON MACRO TABLE observations_as_of IS 'The columns of observations, as known on the given day';

CREATE OR REPLACE VIEW covariates AS
SELECT source, region, target AS covariate, date, new_count AS value, period
FROM record.latest JOIN record.series USING (series_id) JOIN record.newest_targets USING (source, target)
WHERE measure = 'covariate';

COMMENT ON VIEW covariates IS 'The latest known values of what helps to forecast the targets, and is not forecast itself';

CREATE OR REPLACE MACRO covariates_as_of(known_on) AS TABLE
SELECT source, region, target AS covariate, date, known.value AS value, period
FROM (
    SELECT series_id, date, arg_max(
        {'value': new_count, 'removed': changes.removed}, (as_of - DATE '1970-01-01')::BIGINT * 4294967296 + release_id
    ) AS known
    FROM record.changes SEMI JOIN record.covariate_series USING (series_id) JOIN record.releases USING (release_id)
    WHERE as_of <= known_on::DATE
    GROUP BY series_id, date
)
JOIN record.series USING (series_id)
JOIN (
    SELECT source, target, period FROM record.targets JOIN (
        SELECT source, release_id FROM record.releases WHERE as_of <= known_on::DATE
        QUALIFY row_number() OVER (PARTITION BY source ORDER BY as_of DESC, release_id DESC) = 1
    ) USING (release_id)
) USING (source, target)
WHERE NOT known.removed;

COMMENT ON MACRO TABLE covariates_as_of IS 'The columns of covariates, as known on the given day';

CREATE OR REPLACE VIEW regions AS
SELECT source, region, name, level, parent, population FROM record.regions;

COMMENT ON VIEW regions IS 'The regions in the newest release of each source';

CREATE OR REPLACE VIEW releases AS
SELECT
    source, as_of, release_id, first_date, last_date, observations, added, revised, removed, notes,
    (
        SELECT list({'name': name, 'location': location, 'sha256': sha256, 'size': size} ORDER BY name)
        FROM record.raw_files WHERE raw_files.release_id = stored.release_id
    ) AS files
FROM record.releases AS stored;

COMMENT ON VIEW releases IS 'Each stored release, and what it changed against the one before';

CREATE OR REPLACE VIEW withdrawn_releases AS
SELECT
    source, as_of, release_id, first_date, last_date, observations, notes,
    (
        SELECT list({'name': name, 'location': location, 'sha256': sha256, 'size': size} ORDER BY name)
        FROM record.raw_files WHERE raw_files.release_id = stored.release_id
    ) AS files,
    withdrawn_at
FROM record.withdrawn_releases AS stored;

COMMENT ON VIEW withdrawn_releases IS 'Each release that has been taken back. No other view shows it, or what was issued from it';
