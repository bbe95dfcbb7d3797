-- The origin whose alerts count now: that of the latest forecast. But an alert does not clear because data went
-- missing, so a later origin that was raised stays until the data are back. Either expires when its last period is
-- over and the source has been asked again without bringing a later date.
CREATE OR REPLACE VIEW record.current_alerts AS
WITH origins AS (
    SELECT
        series_id, rule, checked.origin, max(target_date) AS last_date, bool_or(ok) AS is_newest,
        bool_or(raised AND kind = 'live') AS is_raised
    FROM record.alerts AS checked
    LEFT JOIN record.latest_fits USING (series_id, model, origin)
    JOIN record.rounds USING (round_id)
    GROUP BY ALL
),
chosen AS (
    SELECT
        series_id, rule,
        CASE WHEN arg_max(is_raised, origin) THEN max(origin) ELSE max(origin) FILTER (is_newest) END AS origin
    FROM origins GROUP BY series_id, rule HAVING bool_or(is_newest)
)
SELECT series_id, rule, origin
FROM chosen JOIN origins USING (series_id, rule, origin)
JOIN record.series USING (series_id) JOIN record.sources USING (source)
WHERE checked_on IS NULL OR checked_on <= greatest(origins.last_date, advanced_on);

CREATE OR REPLACE VIEW record.dated_alerts AS
SELECT
    series.source, region, target, checked.origin, horizon, target_date, rule, threshold, chance, raised, median,
    model, kind, as_of, coalesce(is_current, false) AS is_latest, saw_revised_data, series_id, is_reported
FROM record.alerts AS checked
LEFT JOIN (SELECT *, true AS is_current FROM record.current_alerts) USING (series_id, rule, origin)
JOIN record.series USING (series_id)
JOIN record.rounds USING (round_id);

-- Each signal that leads an outbreak, for each rule that it raises. A rule's regions take in those below them.
-- As with a forecast, the newest expires after four periods without newer data. So does that of a target which has
-- stopped while the others go on, but later, since a target may have a slower file of its own.
CREATE OR REPLACE VIEW record.signal_alerts AS
WITH RECURSIVE rules AS (
    SELECT rule, source, regions AS named, unnest(targets) AS target
    FROM record.alert_rules WHERE basis = 'signal' AND problem IS NULL
),
covered AS (
    SELECT rule, source, target, unnest(named) AS region FROM rules
    UNION
    SELECT rule, covered.source, target, below.region
    FROM covered JOIN record.regions AS below ON below.source = covered.source AND below.parent = covered.region
),
leading_signals AS (
    SELECT *, CASE WHEN period = 'month' THEN INTERVAL 1 MONTH ELSE INTERVAL 7 DAY END AS step
    FROM record.signals WHERE leads
)
SELECT
    rule, source, target, region, regions, period, date, periods, observed, expected, p_value, as_of,
    is_latest AND reached <= date + 13 * step
        AND (checked_on IS NULL OR checked_on <= greatest(date + 4 * step, advanced_on)) AS is_latest,
    is_latest AS is_newest
FROM leading_signals JOIN rules USING (source, target) JOIN record.sources USING (source)
JOIN (SELECT source, max(as_of) AS as_of, max(last_date) AS reached FROM record.releases GROUP BY source) USING (source)
LEFT JOIN (SELECT rule, source, target, list(region) AS watched FROM covered GROUP BY ALL) USING (rule, source, target)
WHERE named IS NULL OR list_has_any(watched, list_append(regions, region));

CREATE OR REPLACE VIEW alerts AS
SELECT * EXCLUDE (series_id, is_reported) FROM record.dated_alerts WHERE threshold IS NOT NULL
UNION ALL BY NAME
SELECT
    source, region, target, date AS origin, 0 AS horizon, date AS target_date, rule, true AS raised, observed AS median,
    'live' AS kind, as_of, is_latest, NOT is_newest AS saw_revised_data
FROM record.signal_alerts;

COMMENT ON VIEW alerts IS 'For each rule, series, origin and horizon, the chance of a figure above the threshold. Horizon 0 is the last period, as nowcast. A rule with signal = true has a row for each signal that leads an outbreak';

-- A period is judged once it has had the time that its reports usually take. Horizon 0 is not judged against the very
-- figure that it was made from. The rounding tolerance is that of models/alerts/chance.py.
CREATE OR REPLACE VIEW alert_scores AS
SELECT
    checked.* EXCLUDE (series_id, is_reported), actual,
    CASE
        WHEN actual > threshold * (1 + 1e-12) THEN CASE WHEN raised THEN 'hit' ELSE 'miss' END
        ELSE CASE WHEN raised THEN 'false alarm' ELSE 'quiet' END
    END AS outcome
FROM record.dated_alerts AS checked
JOIN record.actuals USING (series_id, target_date)
JOIN (SELECT source, max(as_of) AS newest FROM record.releases GROUP BY source) USING (source)
LEFT JOIN record.delays USING (series_id)
WHERE threshold IS NOT NULL AND newest >= target_date + coalesce(days_to_complete, 0)
    AND (horizon > 0 OR (NOT saw_revised_data AND newest >= as_of + 7));

COMMENT ON VIEW alert_scores IS 'Each row of alerts whose period has since been reported in full, against the latest known figure';

CREATE OR REPLACE VIEW alert_rules AS
SELECT rule, source, target, regions, basis, above, chance, problem, targets FROM record.alert_rules;

COMMENT ON VIEW alert_rules IS 'The alert rules of the config, as the last run found them';

CREATE OR REPLACE VIEW record.placed_notices AS
SELECT * EXCLUDE (lead_region) REPLACE (CASE WHEN regions IS NULL THEN region ELSE lead_region END AS region)
FROM record.alert_notices JOIN record.series USING (series_id);

CREATE OR REPLACE VIEW alert_notices AS
SELECT source, region, target, rule, raised_as_of, state, sentence, tries, sent_at, regions FROM record.placed_notices
WHERE regions IS NULL OR state = 'raised' OR (tries > 0 AND sent_at IS NULL);

COMMENT ON VIEW alert_notices IS 'Each alert that a live forecast or an outbreak has raised, until it has been sent and has cleared';
