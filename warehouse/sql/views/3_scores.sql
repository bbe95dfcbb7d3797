CREATE OR REPLACE VIEW record.shown_scores AS
SELECT
    issued.* EXCLUDE (forecast_id, quantiles, newest_origin), actual, total_actual, wis, log_wis,
    CASE WHEN total_actual > 0 THEN 100 * (1 - abs(total_median - total_actual) / total_actual) END AS accuracy_pct,
    actual BETWEEN lower_50 AND upper_50 AS in_50,
    actual BETWEEN lower_95 AND upper_95 AS in_95
FROM record.shown_forecasts AS issued
JOIN record.actuals USING (series_id, target_date)
JOIN record.scores USING (forecast_id);

CREATE OR REPLACE VIEW scores AS
SELECT * EXCLUDE (series_id) FROM record.shown_scores;

COMMENT ON VIEW scores IS 'Each forecast whose week has been reported, against the latest known counts';

CREATE OR REPLACE VIEW leaderboard AS
SELECT
    scored.source, scored.target, scored.model, scored.kind, scored.horizon,
    count(*) AS forecasts,
    sum(scored.wis) FILTER (baseline.wis IS NOT NULL) / nullif(sum(baseline.wis), 0) AS relative_wis,
    sum(scored.log_wis) FILTER (baseline.wis IS NOT NULL) / nullif(sum(baseline.log_wis), 0) AS relative_log_wis,
    avg(scored.accuracy_pct) AS accuracy_pct,
    avg(scored.in_50::INTEGER) AS cover_50,
    avg(scored.in_95::INTEGER) AS cover_95
FROM record.shown_scores AS scored
LEFT JOIN (
    SELECT series_id, origin, horizon, wis, log_wis
    FROM record.forecasts JOIN record.scores USING (forecast_id)
    WHERE shown AND model = 'baseline'
) AS baseline USING (series_id, origin, horizon)
GROUP BY scored.source, scored.target, scored.model, scored.kind, scored.horizon;

COMMENT ON VIEW leaderboard IS 'How each model has scored, by horizon, with live forecasts and backtests kept apart';
