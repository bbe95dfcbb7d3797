CREATE OR REPLACE VIEW runs AS
SELECT
    run_id, command, started_at, finished_at, round(epoch(finished_at - started_at), 1) AS seconds, status, message
FROM record.runs;

COMMENT ON VIEW runs IS 'Each run that wrote to this home: what ran, how long, and how it ended';

CREATE OR REPLACE VIEW sources AS
SELECT source, credit, generated, as_of, last_date, last_run_at, last_run_status, last_run_message
FROM record.sources
LEFT JOIN (
    SELECT source, as_of, last_date FROM record.releases
    QUALIFY row_number() OVER (PARTITION BY source ORDER BY as_of DESC, release_id DESC) = 1
) USING (source)
LEFT JOIN (
    SELECT
        source, started_at AS last_run_at, source_runs.status AS last_run_status,
        source_runs.message AS last_run_message
    FROM record.source_runs JOIN record.runs USING (run_id)
    QUALIFY row_number() OVER (PARTITION BY source ORDER BY run_id DESC) = 1
) USING (source)
WHERE as_of IS NOT NULL OR last_run_status = 'failed' OR source NOT IN (SELECT source FROM record.withdrawn_releases);

COMMENT ON VIEW sources IS 'Each source, its newest release, and how its last run ended';

CREATE OR REPLACE VIEW validation_results AS
SELECT
    source, as_of, release_id, release_id IS NULL AS refused, check_name, severity, message,
    region, target, date, value, run_id
FROM record.findings ANTI JOIN record.withdrawn_releases USING (release_id);

COMMENT ON VIEW validation_results IS 'The result of every check of every release, passes included';

CREATE OR REPLACE VIEW quality_issues AS
SELECT * FROM main.validation_results WHERE severity <> 'passed';

COMMENT ON VIEW quality_issues IS 'What validation found, and where: errors that refused a release, and warnings';
