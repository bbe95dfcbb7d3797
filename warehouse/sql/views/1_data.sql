CREATE OR REPLACE VIEW observations AS
SELECT source, region, target, date, new_count, total_count
FROM record.latest JOIN record.series USING (series_id);

COMMENT ON VIEW observations IS 'The latest known counts, as published: one row per series and date';

CREATE OR REPLACE MACRO observations_as_of(known_on) AS TABLE
SELECT source, region, target, date, known.new_count AS new_count, known.total_count AS total_count
FROM (
    SELECT series_id, date, arg_max(
        {'new_count': new_count, 'total_count': total_count, 'removed': changes.removed},
        (as_of - DATE '1970-01-01')::BIGINT * 4294967296 + release_id
    ) AS known
    FROM record.changes JOIN record.releases USING (release_id)
    WHERE as_of <= known_on::DATE
    GROUP BY series_id, date
) JOIN record.series USING (series_id)
WHERE NOT known.removed;

COMMENT ON MACRO TABLE observations_as_of IS 'The columns of observations, as known on the given day';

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
