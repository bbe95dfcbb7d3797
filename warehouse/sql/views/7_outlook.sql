CREATE OR REPLACE VIEW forecast_paths AS
SELECT
    source, region, target, origin, generate_subscripts(futures, 1)::INTEGER AS path, horizon,
    CASE WHEN period = 'month' THEN last_day(origin + to_months(horizon)) ELSE origin + 7 * horizon END AS target_date,
    unnest(futures) AS value
FROM record.paths JOIN record.series USING (series_id)
SEMI JOIN (FROM record.latest_fits WHERE ok AND model = 'ensemble') USING (series_id, origin);

COMMENT ON VIEW forecast_paths IS '200 possible futures behind the ensemble''s latest forecasts. One path is one future for the whole source, so its values may be added over periods, regions and targets';

-- One round for each origin: the last live one, else the last backtest, preferring unrevised data.
CREATE OR REPLACE VIEW record.shown_season_forecasts AS
SELECT series.source, region, target, kind, as_of, saw_revised_data, issued.*
FROM record.season_forecasts AS issued JOIN record.series USING (series_id) JOIN record.rounds USING (round_id)
QUALIFY row_number() OVER (
    PARTITION BY series.source, region, target, issued.origin
    ORDER BY CASE WHEN kind = 'live' THEN as_of END DESC NULLS LAST, saw_revised_data, round_id DESC
) = 1;

CREATE OR REPLACE VIEW season_forecasts AS
SELECT
    source, region, target, origin, first_date, last_date, quantity, quantile,
    CASE WHEN quantity = 'peak' THEN peak[place] ELSE total[place] END AS value, kind, as_of, period
FROM record.shown_season_forecasts, (VALUES ('peak'), ('total')) AS quantities(quantity), record.levels;

COMMENT ON VIEW season_forecasts IS 'The highest period and the sum of the season that holds the first period after the origin, what has been seen included';

CREATE OR REPLACE VIEW peak_chances AS
SELECT
    source, region, target, origin,
    CASE WHEN period = 'month' THEN last_day(origin + to_months(ahead)) ELSE origin + 7 * ahead END AS date, chance
FROM (
    SELECT *, (generate_subscripts(chances, 1) - periods_seen)::INTEGER AS ahead, unnest(chances) AS chance
    FROM record.shown_season_forecasts
);

COMMENT ON VIEW peak_chances IS 'For each of season_forecasts, the chance that each of the season''s periods is, or was, its highest';
