-- A name is a covariate in all of a source's releases or in none.
CREATE OR REPLACE VIEW record.covariate_series AS
FROM record.series SEMI JOIN (
    SELECT source, target FROM record.targets JOIN (
        SELECT source, release_id FROM record.releases
        UNION ALL SELECT source, release_id FROM record.withdrawn_releases
    ) USING (release_id)
    WHERE measure = 'covariate'
) USING (source, target);

CREATE OR REPLACE VIEW record.target_series AS
FROM record.series ANTI JOIN record.covariate_series USING (series_id);

-- A row for each series of a sum and each of its parts.
CREATE OR REPLACE VIEW record.sum_parts AS
SELECT sums.source, sums.target, whole.series_id AS sum_id, part.series_id AS part_id, part_count
FROM (SELECT source, target, unnest(parts) AS part_name, len(parts) AS part_count FROM record.sums) AS sums
JOIN record.series AS whole USING (source, target)
JOIN record.series AS part ON (part.source, part.region, part.target) = (whole.source, whole.region, part_name);

-- Blank unless every part has a figure. The order keeps the last digit of a sum of rates the same in every query.
CREATE OR REPLACE MACRO record.whole_sum(figure, part_count) AS
CASE WHEN count(figure) = any_value(part_count) THEN list_sum(list_sort(list(figure))) END;

-- A release has a sum if it has all the parts, with one measure and period. The oldest formats list no targets.
CREATE OR REPLACE VIEW record.release_sums AS
SELECT
    releases.release_id, sums.target,
    coalesce(any_value(measure), 'count') AS measure, any_value(period) AS period
FROM record.sums JOIN record.releases USING (source)
LEFT JOIN record.targets AS listed USING (release_id)
WHERE listed.target IS NULL OR list_contains(parts, listed.target)
GROUP BY releases.release_id, sums.target, parts
HAVING count(listed.target) IN (0, len(parts)) AND count(DISTINCT (measure, period)) = 1
    AND count(*) FILTER (measure = 'covariate') = 0;

CREATE OR REPLACE VIEW record.targets_and_sums AS
FROM record.targets UNION ALL FROM record.release_sums;
