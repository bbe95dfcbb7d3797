-- Each target's gains at each origin are those of the round whose forecasts are shown. After a run of only some regions
-- or models several are, and the ensemble's newest counts. `first_origin` spares the pages a scan of every fit.
CREATE OR REPLACE MACRO record.gains_since(first_origin) AS TABLE
WITH with_gains AS (
    FROM record.series SEMI JOIN (FROM record.covariate_gains JOIN record.rounds USING (round_id)) USING (source, target)
),
issued AS (
    SELECT
        round_id, target, max(origin) AS origin, bool_or(shown) AS is_shown,
        bool_or(shown AND model = 'ensemble') AS shows_ensemble, bool_or(shown AND ok) IS TRUE AS shows_latest
    FROM record.fits JOIN with_gains USING (series_id) LEFT JOIN record.latest_fits USING (series_id, model, origin)
    WHERE origin >= first_origin::DATE GROUP BY round_id, target
),
chosen AS (
    SELECT
        round_id, source, target, issued.origin, as_of,
        shows_latest AND issued.origin = max(issued.origin) FILTER (shows_latest) OVER (PARTITION BY source, target)
            AS is_latest
    FROM issued JOIN record.rounds USING (round_id)
    WHERE is_shown
    QUALIFY row_number() OVER (
        PARTITION BY source, target, issued.origin
        ORDER BY
            shows_latest DESC, shows_ensemble DESC, CASE WHEN kind = 'live' THEN as_of END DESC NULLS LAST, round_id DESC
    ) = 1
)
SELECT source, target, covariate, origin, as_of, is_latest, is_target, verdict, lag, period, gain, periods_tested
FROM record.covariate_gains JOIN chosen USING (round_id, target)
-- A sum that was changed or taken out leaves as a covariate too: its name may now mean other parts.
ANTI JOIN (SELECT round_id, target AS covariate FROM record.fits JOIN record.retired_series USING (series_id))
    USING (round_id, covariate);

CREATE OR REPLACE VIEW covariate_gains AS FROM record.gains_since('-infinity');

COMMENT ON VIEW covariate_gains IS 'What each covariate was worth to each target, in forecasts of the source''s own past with and without it, over all regions together';
