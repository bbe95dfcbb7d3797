CREATE OR REPLACE VIEW signals AS
SELECT
    source, region, target, date, periods, observed, expected, p_value, raised, leads, regions,
    CASE WHEN period = 'month' THEN last_day(date - to_months(periods)) ELSE date - 7 * periods END + 1 AS first_date,
    period, is_latest
FROM record.signals;

COMMENT ON VIEW signals IS 'For each series and each of the last 26 periods with a case, the most surprising run of periods that ends there';

CREATE OR REPLACE VIEW record.dated_usual AS
SELECT
    series_id,
    CASE WHEN period = 'month' THEN last_day(first_period + to_months(later)) ELSE first_period + 7 * later END AS date,
    lower, median, upper, period
FROM (
    SELECT
        series_id, period, first_period, generate_subscripts(medians, 1)::INTEGER - 1 AS later,
        unnest(lowers) AS lower, unnest(medians) AS median, unnest(uppers) AS upper
    FROM record.usual
)
WHERE median IS NOT NULL;

CREATE OR REPLACE VIEW usual AS
SELECT source, region, target, date, lower, median, upper, period
FROM record.dated_usual JOIN record.series USING (series_id);

COMMENT ON VIEW usual IS 'The endemic channel: what earlier years make usual for each week or month, up to a year ahead';
