CREATE OR REPLACE VIEW record.levels AS
SELECT unnest(range(1, 24)) AS place, unnest([
    0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5,
    0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99
]::DOUBLE[]) AS quantile;

CREATE OR REPLACE VIEW record.dated_forecasts AS
SELECT
    *, CASE WHEN period = 'month' THEN last_day(origin + to_months(horizon)) ELSE origin + 7 * horizon END AS target_date
FROM record.forecasts;

CREATE OR REPLACE VIEW record.shown_forecasts AS
SELECT
    series.source, region, target, model, kind, as_of, issued.origin, horizon, target_date,
    quantiles[12] AS median,
    quantiles[7] AS lower_50, quantiles[17] AS upper_50,
    quantiles[2] AS lower_95, quantiles[22] AS upper_95,
    total_median, saw_revised_data, version, period, forecast_id, series_id, quantiles
FROM record.dated_forecasts AS issued
JOIN record.series USING (series_id)
JOIN record.rounds USING (round_id)
WHERE shown;

CREATE OR REPLACE VIEW forecasts AS
SELECT * EXCLUDE (forecast_id, series_id, quantiles) FROM record.shown_forecasts;

COMMENT ON VIEW forecasts IS 'One forecast per series, model, origin and horizon: the last live one, else the backtest''s';

CREATE OR REPLACE VIEW latest_forecasts AS
SELECT source, region, name, issued.* EXCLUDE (source, region, forecast_id, series_id, quantiles)
FROM record.shown_forecasts AS issued
JOIN (FROM record.latest_fits WHERE ok) USING (series_id, model, origin)
JOIN record.regions USING (source, region);

COMMENT ON VIEW latest_forecasts IS 'The forecasts from the newest release that has been forecast. A series that has stopped reporting has none';

CREATE OR REPLACE VIEW forecast_quantiles AS
SELECT
    source, region, target, model, origin, horizon,
    unnest((SELECT list(quantile ORDER BY place) FROM record.levels)) AS quantile,
    unnest(quantiles::DOUBLE[]) AS value
FROM record.shown_forecasts;

COMMENT ON VIEW forecast_quantiles IS 'The 23 quantiles of each forecast';

CREATE OR REPLACE VIEW daily_forecasts AS
SELECT
    source, region, target, model, origin,
    origin + day::INTEGER AS date,
    medians[day] AS median,
    round(origin_total + list_sum(medians[:day]), 2) AS total_median
FROM record.daily_paths
JOIN (FROM record.latest_fits WHERE ok) USING (series_id, model, origin)
JOIN record.series USING (series_id)
CROSS JOIN range(1, 29) AS days(day)
WHERE day <= len(medians);

COMMENT ON VIEW daily_forecasts IS 'For daily data, the weekly medians of latest_forecasts spread smoothly over 28 days';

CREATE OR REPLACE VIEW fits AS
SELECT
    series.source, region, target, model, kind, as_of, fitted.origin, status, reason,
    parameters::JSON AS parameters, r0, doubling_days, peak_date, final_size, rmse, r2, reliable,
    ok IS NOT NULL AS is_latest, version, reason_code, last_reported
FROM record.fits AS fitted
LEFT JOIN record.latest_fits USING (series_id, model, origin)
JOIN record.series USING (series_id)
JOIN record.rounds USING (round_id)
WHERE shown;

COMMENT ON VIEW fits IS 'What became of each model for each series and origin, and what the fit tells';

CREATE OR REPLACE VIEW ensemble_weights AS
SELECT source, region, target, origin, is_latest, member AS model, (parameters ->> member)::DOUBLE AS weight
FROM (SELECT *, unnest(json_keys(parameters)) AS member FROM main.fits WHERE model = 'ensemble' AND status = 'ok');

COMMENT ON VIEW ensemble_weights IS 'How much each model counted in each forecast of the ensemble';
