CREATE OR REPLACE VIEW seasons AS
SELECT source, region, target, first_date, last_date, onset_date, peak_date, peak, total, is_complete, period
FROM record.seasons JOIN record.series USING (series_id);

COMMENT ON VIEW seasons IS 'Each season of each series that has seasons, as published in the newest release';

CREATE OR REPLACE MACRO record.intensity_of(figure, low_from, medium_from, high_from, very_high_from) AS
CASE
    WHEN figure >= very_high_from THEN 'very high'
    WHEN figure >= high_from THEN 'high'
    WHEN figure >= medium_from THEN 'medium'
    WHEN figure >= low_from THEN 'low'
    ELSE 'baseline'
END;

CREATE OR REPLACE VIEW intensity AS
SELECT
    source, region, target,
    CASE WHEN period = 'month' THEN last_day(first_period + to_months(later)) ELSE first_period + 7 * later END AS date,
    record.intensity_of(value, low_from, medium_from, high_from, very_high_from) AS level,
    value, low_from, medium_from, high_from, very_high_from
FROM (
    SELECT * EXCLUDE (figures), generate_subscripts(figures, 1)::INTEGER - 1 AS later, unnest(figures) AS value
    FROM record.seasons WHERE low_from IS NOT NULL
) JOIN record.series USING (series_id)
WHERE value IS NOT NULL;

COMMENT ON VIEW intensity IS 'How high each reported week or month of a season is, by thresholds from two to ten earlier seasons';

CREATE OR REPLACE VIEW record.season_forecast_periods AS
SELECT
    *,
    CASE
        WHEN period = 'month' THEN last_day(origin + to_months(1 - periods_seen)) ELSE origin + 7 * (1 - periods_seen)
    END AS first_period,
    len(chances)::INTEGER AS periods
FROM record.shown_season_forecasts ANTI JOIN record.read_otherwise USING (round_id, series_id);

-- Each season that was forecast, as last known. The weeks of daily data end on the origin's weekday, so a season is
-- there once for each first_period. Places count its periods from 1. The shares are those of models/seasons/gaps.py.
CREATE OR REPLACE VIEW record.season_outcomes AS
WITH wanted AS (
    SELECT DISTINCT
        series_id, measure, issued.period, first_period, periods,
        CASE
            WHEN issued.period = 'month' THEN last_day(first_period + to_months(periods - 1))
            ELSE first_period + 7 * (periods - 1)
        END AS last_period
    FROM record.season_forecast_periods AS issued JOIN main.targets USING (source, target)
),
spans AS (
    SELECT series_id, since, least(until, reported_until) AS until
    FROM (
        SELECT series_id, min(date) AS since, max(date) AS until
        FROM record.latest_and_sums SEMI JOIN wanted USING (series_id) WHERE new_count IS NOT NULL GROUP BY series_id
    )
    LEFT JOIN (SELECT series_id, max(reported_until) AS reported_until FROM record.seasons GROUP BY series_id)
        USING (series_id)
),
figures AS (
    SELECT
        series_id, first_period, periods,
        CASE
            WHEN period = 'month' THEN date_diff('month', first_period, date) + 1 ELSE (date - first_period + 13) // 7
        END::INTEGER AS place,
        CASE WHEN any_value(measure) = 'count' THEN sum(new_count) ELSE avg(new_count) END AS value
    FROM wanted JOIN spans USING (series_id) JOIN record.latest_and_sums USING (series_id)
    WHERE since <= first_period AND until >= last_period
        AND date BETWEEN first_period - 6 AND last_period AND new_count IS NOT NULL
    GROUP BY series_id, first_period, periods, place
)
SELECT
    series_id, first_period, periods, max(value) AS peak, first(place ORDER BY value DESC, place) AS peak_place,
    CASE WHEN count(*) >= 0.9 * periods THEN sum(value) END AS total
FROM figures
GROUP BY series_id, first_period, periods
HAVING count(*) >= 0.9 * periods OR (
    -- A pause in the off-season hides no peak.
    count(*) >= 0.9 * (max(place) - min(place) + 1)
    AND greatest(min(place) - 1, periods - max(place)) <= periods / 3
    AND (min(place) = 1 OR arg_min(value, place) <= 0.6 * max(value))
    AND (max(place) = periods OR arg_max(value, place) <= 0.6 * max(value))
);

CREATE OR REPLACE VIEW season_scores AS
WITH peaks AS (
    SELECT
        source, region, target, kind, origin, first_date, last_date, issued.peak, issued.total,
        outcome.peak AS actual_peak, outcome.total AS actual_total,
        -- A season without a case has no week to get right.
        CASE WHEN outcome.peak > 0 THEN peak_place END AS place,
        CASE
            WHEN period = 'month' THEN last_day(first_period + to_months(place - 1)) ELSE first_period + 7 * (place - 1)
        END AS peak_date,
        chances[place] AS peak_chance,
        list_sum([pow(list_sum(chances[:at_most]) - (at_most >= place)::INTEGER, 2) FOR at_most IN range(1, periods + 1)])
            AS peak_rps
    FROM record.season_forecast_periods AS issued
    JOIN record.season_outcomes AS outcome USING (series_id, first_period, periods)
),
compared AS (
    SELECT
        peaks.*, quantity, levels,
        CASE WHEN quantity = 'peak' THEN peak::DOUBLE[] ELSE total::DOUBLE[] END AS quantiles,
        CASE WHEN quantity = 'peak' THEN actual_peak ELSE actual_total END AS actual
    FROM peaks, (VALUES ('peak'), ('total')) AS quantities(quantity),
        (SELECT list(quantile ORDER BY place) AS levels FROM record.levels)
)
SELECT
    source, region, target, kind, origin, first_date, last_date, quantity,
    quantiles[12] AS median,
    quantiles[7] AS lower_50, quantiles[17] AS upper_50,
    quantiles[2] AS lower_95, quantiles[22] AS upper_95,
    actual,
    2 * list_avg([
        (actual - quantiles[i]) * (levels[i] - (actual < quantiles[i])::INTEGER) FOR i IN range(1, 24)
    ]) AS wis,
    2 * list_avg([
        ln((1 + greatest(actual, 0)) / (1 + greatest(quantiles[i], 0))) * (levels[i] - (actual < quantiles[i])::INTEGER)
        FOR i IN range(1, 24)
    ]) AS log_wis,
    actual BETWEEN lower_50 AND upper_50 AS in_50,
    actual BETWEEN lower_95 AND upper_95 AS in_95,
    peak_date, origin < peak_date AS before_peak, peak_chance, peak_rps
FROM compared
WHERE actual IS NOT NULL;

COMMENT ON VIEW season_scores IS 'Each forecast of the peak or the total of a season that has ended, against the latest known figures';
