-- A store of generated data, frozen.
CREATE SCHEMA record;
CREATE TABLE record.actuals(series_id INTEGER NOT NULL, target_date DATE NOT NULL, actual DOUBLE NOT NULL, total_actual DOUBLE);
INSERT INTO record.actuals VALUES
('1', '2021-01-15', '1382.0', '2647.0'),
('1', '2021-01-12', '1268.0', '1918.0'),
('1', '2021-01-11', '1219.0', '1680.0'),
('1', '2021-01-10', '1393.0', '1683.0'),
('1', '2021-01-07', '1050.0', '1050.0'),
('1', '2021-01-04', '461.0', '461.0'),
('1', '2021-01-03', '290.0', '290.0'),
('1', '2021-01-02', '124.0', '124.0'),
('1', '2021-01-21', '1988.0', '4379.0'),
('1', '2021-01-18', '1819.0', '3499.0'),
('1', '2021-01-16', '1448.0', '2910.0'),
('1', '2021-01-22', '2018.0', '4665.0'),
('1', '2021-01-14', '1341.0', '2391.0'),
('1', '2021-01-13', '1315.0', '2165.0'),
('1', '2021-01-09', '1338.0', '1462.0'),
('1', '2021-01-08', '1265.0', '1265.0'),
('1', '2021-01-06', '850.0', '850.0'),
('1', '2021-01-05', '650.0', '650.0'),
('1', '2021-01-20', '1922.0', '4087.0'),
('1', '2021-01-19', '1876.0', '3794.0'),
('1', '2021-01-17', '1531.0', '3214.0');
CREATE TABLE record.alert_notices(series_id INTEGER NOT NULL, "rule" VARCHAR NOT NULL, raised_as_of DATE NOT NULL, raised_until DATE NOT NULL, state VARCHAR NOT NULL, sentence VARCHAR NOT NULL, urgency DOUBLE NOT NULL, tries INTEGER NOT NULL, sent_at TIMESTAMP);
INSERT INTO record.alert_notices VALUES
('1', 'Busy', '2021-01-16', '2021-02-19', 'raised', '01: Over 99% chance of cases being above 1,000 in the week to 22 Jan 2021, once late reports are in. About 2,010 expected. The chance is still 82% in the week to 19 Feb.', '0.6676636756397474', '0', NULL);
CREATE TABLE record.alert_rules("rule" VARCHAR NOT NULL, "source" VARCHAR, "target" VARCHAR, regions VARCHAR[], basis VARCHAR, above DOUBLE, chance DOUBLE, problem VARCHAR, inputs VARCHAR, round_id INTEGER NOT NULL);
INSERT INTO record.alert_rules VALUES
('Busy', 'towns', 'cases', NULL, 'number', '1000.0', '0.5', NULL, '2b35c1d8d2c1d879', '4');
CREATE TABLE record.alerts(series_id INTEGER NOT NULL, "rule" VARCHAR NOT NULL, round_id INTEGER NOT NULL, model VARCHAR NOT NULL, origin DATE NOT NULL, horizon INTEGER NOT NULL, target_date DATE NOT NULL, median DOUBLE NOT NULL, is_reported BOOLEAN NOT NULL, threshold DOUBLE, chance DOUBLE, raised BOOLEAN NOT NULL);
INSERT INTO record.alerts VALUES
('1', 'Busy', '2', 'ensemble', '2021-01-08', '0', '2021-01-08', '1265.0', 'true', '1000.0', '1.0', 'true'),
('1', 'Busy', '2', 'ensemble', '2021-01-08', '1', '2021-01-15', '1265.0', 'false', '1000.0', '0.8253', 'true'),
('1', 'Busy', '2', 'ensemble', '2021-01-08', '2', '2021-01-22', '1265.0', 'false', '1000.0', '0.7129', 'true'),
('1', 'Busy', '2', 'ensemble', '2021-01-08', '3', '2021-01-29', '1265.0', 'false', '1000.0', '0.6594', 'true'),
('1', 'Busy', '2', 'ensemble', '2021-01-08', '4', '2021-02-05', '1265.0', 'false', '1000.0', '0.6287', 'true'),
('1', 'Busy', '3', 'ensemble', '2021-01-15', '0', '2021-01-15', '1611.0', 'true', '1000.0', '1.0', 'true'),
('1', 'Busy', '3', 'ensemble', '2021-01-15', '1', '2021-01-22', '1611.0', 'false', '1000.0', '0.9502', 'true'),
('1', 'Busy', '3', 'ensemble', '2021-01-15', '2', '2021-01-29', '1611.0', 'false', '1000.0', '0.8582', 'true'),
('1', 'Busy', '3', 'ensemble', '2021-01-15', '3', '2021-02-05', '1611.0', 'false', '1000.0', '0.7898', 'true'),
('1', 'Busy', '3', 'ensemble', '2021-01-15', '4', '2021-02-12', '1611.0', 'false', '1000.0', '0.7425', 'true'),
('1', 'Busy', '4', 'ensemble', '2021-01-22', '0', '2021-01-22', '2009.0', 'false', '1000.0', '1.0', 'true'),
('1', 'Busy', '4', 'ensemble', '2021-01-22', '1', '2021-01-29', '2008.92', 'false', '1000.0', '0.9812', 'true'),
('1', 'Busy', '4', 'ensemble', '2021-01-22', '2', '2021-02-05', '2008.92', 'false', '1000.0', '0.9154', 'true'),
('1', 'Busy', '4', 'ensemble', '2021-01-22', '3', '2021-02-12', '2008.92', 'false', '1000.0', '0.8682', 'true'),
('1', 'Busy', '4', 'ensemble', '2021-01-22', '4', '2021-02-19', '2008.92', 'false', '1000.0', '0.8211', 'true');
CREATE TABLE record.changes(release_id INTEGER NOT NULL, series_id INTEGER NOT NULL, date DATE NOT NULL, new_count DOUBLE, total_count DOUBLE, removed BOOLEAN NOT NULL);
INSERT INTO record.changes VALUES
('1', '1', '2021-01-01', '155.0', '155.0', 'false'),
('1', '1', '2021-01-02', '124.0', '279.0', 'false'),
('1', '1', '2021-01-03', '166.0', '445.0', 'false'),
('1', '1', '2021-01-04', '171.0', '616.0', 'false'),
('1', '1', '2021-01-05', '189.0', '805.0', 'false'),
('1', '1', '2021-01-06', '200.0', '1005.0', 'false'),
('1', '1', '2021-01-07', '200.0', '1205.0', 'false'),
('1', '1', '2021-01-08', '215.0', '1420.0', 'false'),
('1', '1', '2021-01-09', '197.0', '1617.0', 'false'),
('1', '1', '2021-01-10', '221.0', '1838.0', 'false'),
('1', '1', '2021-01-11', '226.0', '2064.0', 'false'),
('1', '1', '2021-01-12', '238.0', '2302.0', 'false'),
('1', '1', '2021-01-13', '247.0', '2549.0', 'false'),
('1', '1', '2021-01-14', '226.0', '2775.0', 'false'),
('1', '1', '2021-01-15', '256.0', '3031.0', 'false'),
('2', '1', '2021-01-01', NULL, NULL, 'true'),
('2', '1', '2021-01-02', '124.0', '124.0', 'false'),
('2', '1', '2021-01-03', '166.0', '290.0', 'false'),
('2', '1', '2021-01-04', '171.0', '461.0', 'false'),
('2', '1', '2021-01-05', '189.0', '650.0', 'false'),
('2', '1', '2021-01-06', '200.0', '850.0', 'false'),
('2', '1', '2021-01-07', '200.0', '1050.0', 'false'),
('2', '1', '2021-01-08', '215.0', '1265.0', 'false'),
('2', '1', '2021-01-09', '197.0', '1462.0', 'false'),
('2', '1', '2021-01-10', '221.0', '1683.0', 'false'),
('2', '1', '2021-01-11', '-3.0', '1680.0', 'false'),
('2', '1', '2021-01-12', '238.0', '1918.0', 'false'),
('2', '1', '2021-01-13', '247.0', '2165.0', 'false'),
('2', '1', '2021-01-14', '226.0', '2391.0', 'false'),
('2', '1', '2021-01-15', '256.0', '2647.0', 'false'),
('2', '1', '2021-01-16', '263.0', '2910.0', 'false'),
('2', '1', '2021-01-17', '304.0', '3214.0', 'false'),
('2', '1', '2021-01-18', '285.0', '3499.0', 'false'),
('2', '1', '2021-01-19', '295.0', '3794.0', 'false'),
('2', '1', '2021-01-20', '293.0', '4087.0', 'false'),
('2', '1', '2021-01-21', '292.0', '4379.0', 'false'),
('2', '1', '2021-01-22', '286.0', '4665.0', 'false');
CREATE TABLE record.daily_paths(series_id INTEGER NOT NULL, model VARCHAR NOT NULL, origin DATE NOT NULL, origin_total DOUBLE, medians DOUBLE[] NOT NULL);
INSERT INTO record.daily_paths VALUES
('1', 'baseline', '2021-01-22', '4654.873017789371', '[286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99]'),
('1', 'ensemble', '2021-01-22', '4654.873017789371', '[286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99]');
CREATE TABLE record.delays(series_id INTEGER NOT NULL, releases INTEGER NOT NULL, first_share DOUBLE, days_to_complete INTEGER, reason VARCHAR);
INSERT INTO record.delays VALUES
('1', '1', '1.005', '1', NULL);
CREATE TABLE record.findings(run_id INTEGER NOT NULL, "source" VARCHAR NOT NULL, as_of DATE NOT NULL, release_id INTEGER, check_name VARCHAR NOT NULL, severity VARCHAR NOT NULL, message VARCHAR NOT NULL, region VARCHAR, "target" VARCHAR, date DATE, "value" DOUBLE);
INSERT INTO record.findings VALUES
('1', 'towns', '2021-01-16', '1', 'has_counts', 'passed', 'The release has rows with counts.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'missing_keys', 'passed', 'Every row has a region, a target and a date.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'infinite_counts', 'passed', 'Every count is finite.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'conflicting_duplicates', 'passed', 'No region, target and date has two different counts.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'dates_after_release', 'passed', 'No row is dated after the release.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'unlisted_regions', 'passed', 'Every region with counts is in the list of regions.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'lost_history', 'passed', 'The release keeps most of the history that was known.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'lost_regions', 'passed', 'The release keeps most of the regions that were known.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'lost_recent_days', 'passed', 'The release does not end long before the last one did.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'negative_correction', 'passed', 'No new count is negative.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'backlog_dump', 'passed', 'No report towers over those around it.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'period_in_progress', 'passed', 'Every week or month has ended.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'gaps', 'passed', 'No series has gaps.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'weekly_totals', 'passed', 'No daily series holds weekly totals.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'silence', 'passed', 'Every series is still reported.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'totals_disagree', 'passed', 'Totals rise by the new counts.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'negative_totals', 'passed', 'No total is negative.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'fractional_counts', 'passed', 'Counts are whole numbers.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'total_above_population', 'passed', 'No total is above its region''s population.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'large_revision', 'passed', 'No total was revised by more than a tenth.', NULL, NULL, NULL, NULL),
('1', 'towns', '2021-01-16', '1', 'series_dropped', 'passed', 'Every series of the release before is still there.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'has_counts', 'passed', 'The release has rows with counts.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'missing_keys', 'passed', 'Every row has a region, a target and a date.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'infinite_counts', 'passed', 'Every count is finite.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'conflicting_duplicates', 'passed', 'No region, target and date has two different counts.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'dates_after_release', 'passed', 'No row is dated after the release.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'unlisted_regions', 'passed', 'Every region with counts is in the list of regions.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'lost_history', 'passed', 'The release keeps most of the history that was known.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'lost_regions', 'passed', 'The release keeps most of the regions that were known.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'lost_recent_days', 'passed', 'The release does not end long before the last one did.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'negative_correction', 'warning', 'A negative correction of -3 cases on 2021-01-11.', '01', 'cases', '2021-01-11', '-3.0'),
('2', 'towns', '2021-01-23', '2', 'backlog_dump', 'passed', 'No report towers over those around it.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'period_in_progress', 'passed', 'Every week or month has ended.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'gaps', 'passed', 'No series has gaps.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'weekly_totals', 'passed', 'No daily series holds weekly totals.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'silence', 'passed', 'Every series is still reported.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'totals_disagree', 'passed', 'Totals rise by the new counts.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'negative_totals', 'passed', 'No total is negative.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'fractional_counts', 'passed', 'Counts are whole numbers.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'total_above_population', 'passed', 'No total is above its region''s population.', NULL, NULL, NULL, NULL),
('2', 'towns', '2021-01-23', '2', 'large_revision', 'warning', 'The total of cases up to 2021-01-15 was revised from 3,031 to 2,647.', '01', 'cases', '2021-01-15', '0.12669086110194655'),
('2', 'towns', '2021-01-23', '2', 'series_dropped', 'passed', 'Every series of the release before is still there.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'has_counts', 'passed', 'The release has rows with counts.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'missing_keys', 'passed', 'Every row has a region, a target and a date.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'infinite_counts', 'passed', 'Every count is finite.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'conflicting_duplicates', 'passed', 'No region, target and date has two different counts.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'dates_after_release', 'error', '01 has cases for 2021-01-03, which is after the release date, 2021-01-02. 01 has cases for 2021-01-04, which is after the release date, 2021-01-02. 01 has cases for 2021-01-05, which is after the release date, 2021-01-02. There are 17 more like these. Correct the dates, or give the day the file was obtained with --as-of.', '01', 'cases', '2021-01-03', NULL),
('4', 'towns', '2021-01-02', NULL, 'unlisted_regions', 'passed', 'Every region with counts is in the list of regions.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'lost_history', 'passed', 'The release keeps most of the history that was known.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'lost_regions', 'passed', 'The release keeps most of the regions that were known.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'lost_recent_days', 'passed', 'The release does not end long before the last one did.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'negative_correction', 'warning', 'A negative correction of -3 cases on 2021-01-11.', '01', 'cases', '2021-01-11', '-3.0'),
('4', 'towns', '2021-01-02', NULL, 'backlog_dump', 'passed', 'No report towers over those around it.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'period_in_progress', 'passed', 'Every week or month has ended.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'gaps', 'passed', 'No series has gaps.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'weekly_totals', 'passed', 'No daily series holds weekly totals.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'silence', 'passed', 'Every series is still reported.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'totals_disagree', 'passed', 'Totals rise by the new counts.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'negative_totals', 'passed', 'No total is negative.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'fractional_counts', 'passed', 'Counts are whole numbers.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'total_above_population', 'passed', 'No total is above its region''s population.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'large_revision', 'passed', 'No total was revised by more than a tenth.', NULL, NULL, NULL, NULL),
('4', 'towns', '2021-01-02', NULL, 'series_dropped', 'passed', 'Every series of the release before is still there.', NULL, NULL, NULL, NULL);
CREATE TABLE record.fits(round_id INTEGER NOT NULL, series_id INTEGER NOT NULL, model VARCHAR NOT NULL, origin DATE NOT NULL, status VARCHAR NOT NULL, reason VARCHAR, parameters VARCHAR, r0 DOUBLE, doubling_days DOUBLE, peak_date DATE, final_size DOUBLE, rmse DOUBLE, r2 DOUBLE, reliable BOOLEAN, shown BOOLEAN NOT NULL);
INSERT INTO record.fits VALUES
('1', '1', 'baseline', '2021-01-01', 'skipped', 'needs a whole week of data', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('1', '1', 'ensemble', '2021-01-01', 'skipped', 'needs a whole week of data', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('2', '1', 'baseline', '2021-01-08', 'ok', NULL, '{"last_week":1265.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('2', '1', 'ensemble', '2021-01-08', 'ok', NULL, '{"baseline":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('3', '1', 'baseline', '2021-01-15', 'ok', NULL, '{"last_week":1611.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('3', '1', 'ensemble', '2021-01-15', 'ok', NULL, '{"baseline":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('4', '1', 'baseline', '2021-01-22', 'ok', NULL, '{"last_week":2008.9249}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('4', '1', 'ensemble', '2021-01-22', 'ok', NULL, '{"baseline":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true');
CREATE TABLE record.forecasts(forecast_id BIGINT NOT NULL, round_id INTEGER NOT NULL, series_id INTEGER NOT NULL, model VARCHAR NOT NULL, origin DATE NOT NULL, horizon INTEGER NOT NULL, quantiles DOUBLE[23] NOT NULL, total_median DOUBLE, shown BOOLEAN NOT NULL, period VARCHAR DEFAULT('week'));
INSERT INTO record.forecasts VALUES
('1', '2', '1', 'baseline', '2021-01-08', '1', '[554.18, 686.32, 791.04, 902.53, 973.49, 1028.27, 1074.63, 1116.13, 1154.75, 1191.8, 1228.27, 1265.0, 1302.55, 1341.52, 1382.98, 1428.33, 1479.7, 1540.64, 1618.0, 1728.04, 1928.38, 2156.38, 2523.67]', '2685.0', 'true', 'week'),
('2', '2', '1', 'baseline', '2021-01-08', '2', '[300.38, 436.08, 558.49, 702.69, 801.69, 881.88, 952.27, 1017.21, 1079.28, 1140.3, 1201.74, 1265.0, 1330.73, 1399.69, 1473.81, 1555.77, 1649.66, 1762.42, 1907.57, 2117.66, 2509.85, 2969.35, 3733.97]', '3950.0', 'true', 'week'),
('3', '2', '1', 'baseline', '2021-01-08', '3', '[172.89, 289.8, 408.18, 560.89, 673.1, 768.0, 854.08, 935.68, 1015.57, 1095.84, 1178.34, 1265.0, 1356.36, 1453.1, 1558.03, 1675.14, 1810.56, 1974.8, 2188.6, 2502.22, 3098.67, 3812.11, 5025.52]', '5215.0', 'true', 'week'),
('4', '2', '1', 'baseline', '2021-01-08', '4', '[103.03, 197.73, 304.47, 454.36, 571.65, 674.92, 771.5, 865.43, 959.45, 1055.87, 1156.9, 1265.0, 1380.52, 1503.89, 1638.83, 1790.64, 1967.61, 2184.11, 2468.57, 2890.42, 3704.72, 4694.35, 6404.98]', '6480.0', 'true', 'week'),
('5', '2', '1', 'ensemble', '2021-01-08', '1', '[554.18, 686.32, 791.04, 902.53, 973.49, 1028.27, 1074.63, 1116.13, 1154.75, 1191.8, 1228.27, 1265.0, 1302.55, 1341.52, 1382.98, 1428.33, 1479.7, 1540.64, 1618.0, 1728.04, 1928.38, 2156.38, 2523.67]', '2685.0', 'true', 'week'),
('6', '2', '1', 'ensemble', '2021-01-08', '2', '[300.38, 436.08, 558.49, 702.69, 801.69, 881.88, 952.27, 1017.21, 1079.28, 1140.3, 1201.74, 1265.0, 1330.73, 1399.69, 1473.81, 1555.77, 1649.66, 1762.42, 1907.57, 2117.66, 2509.85, 2969.35, 3733.97]', '3950.0', 'true', 'week'),
('7', '2', '1', 'ensemble', '2021-01-08', '3', '[172.89, 289.8, 408.18, 560.89, 673.1, 768.0, 854.08, 935.68, 1015.57, 1095.84, 1178.34, 1265.0, 1356.36, 1453.1, 1558.03, 1675.14, 1810.56, 1974.8, 2188.6, 2502.22, 3098.67, 3812.11, 5025.52]', '5215.0', 'true', 'week'),
('8', '2', '1', 'ensemble', '2021-01-08', '4', '[103.03, 197.73, 304.47, 454.36, 571.65, 674.92, 771.5, 865.43, 959.45, 1055.87, 1156.9, 1265.0, 1380.52, 1503.89, 1638.83, 1790.64, 1967.61, 2184.11, 2468.57, 2890.42, 3704.72, 4694.35, 6404.98]', '6480.0', 'true', 'week'),
('9', '3', '1', 'baseline', '2021-01-15', '1', '[701.1, 869.75, 1001.64, 1141.42, 1230.35, 1299.36, 1358.29, 1413.21, 1464.41, 1513.6, 1562.09, 1611.0, 1661.05, 1713.05, 1768.41, 1829.02, 1897.75, 1976.02, 2074.36, 2213.22, 2465.23, 2752.25, 3220.81]', '4642.0', 'true', 'week'),
('10', '3', '1', 'baseline', '2021-01-15', '2', '[382.75, 555.54, 711.4, 895.01, 1021.06, 1123.17, 1212.8, 1295.49, 1374.52, 1452.21, 1530.45, 1611.0, 1694.69, 1782.49, 1876.87, 1981.24, 2100.79, 2244.37, 2429.19, 2696.69, 3196.07, 3781.16, 4754.75]', '6253.0', 'true', 'week'),
('11', '3', '1', 'baseline', '2021-01-15', '3', '[220.42, 369.27, 520.0, 714.46, 857.33, 978.16, 1087.77, 1191.68, 1293.4, 1395.61, 1500.66, 1611.0, 1727.32, 1850.5, 1984.12, 2133.24, 2305.66, 2514.79, 2787.03, 3186.36, 3945.82, 4854.24, 6399.27]', '7864.0', 'true', 'week'),
('12', '3', '1', 'baseline', '2021-01-15', '4', '[131.47, 252.05, 387.96, 578.82, 728.16, 859.65, 982.63, 1102.22, 1221.95, 1344.72, 1473.36, 1611.0, 1758.09, 1915.18, 2087.0, 2280.3, 2505.64, 2781.31, 3143.51, 3680.65, 4717.51, 5977.6, 8155.75]', '9475.0', 'true', 'week'),
('13', '3', '1', 'ensemble', '2021-01-15', '1', '[701.1, 869.75, 1001.64, 1141.42, 1230.35, 1299.36, 1358.29, 1413.21, 1464.41, 1513.6, 1562.09, 1611.0, 1661.05, 1713.05, 1768.41, 1829.02, 1897.75, 1976.02, 2074.36, 2213.22, 2465.23, 2752.25, 3220.81]', '4642.0', 'true', 'week'),
('14', '3', '1', 'ensemble', '2021-01-15', '2', '[382.75, 555.54, 711.4, 895.01, 1021.06, 1123.17, 1212.8, 1295.49, 1374.52, 1452.21, 1530.45, 1611.0, 1694.69, 1782.49, 1876.87, 1981.24, 2100.79, 2244.37, 2429.19, 2696.69, 3196.07, 3781.16, 4754.75]', '6253.0', 'true', 'week'),
('15', '3', '1', 'ensemble', '2021-01-15', '3', '[220.42, 369.27, 520.0, 714.46, 857.33, 978.16, 1087.77, 1191.68, 1293.4, 1395.61, 1500.66, 1611.0, 1727.32, 1850.5, 1984.12, 2133.24, 2305.66, 2514.79, 2787.03, 3186.36, 3945.82, 4854.24, 6399.27]', '7864.0', 'true', 'week'),
('16', '3', '1', 'ensemble', '2021-01-15', '4', '[131.47, 252.05, 387.96, 578.82, 728.16, 859.65, 982.63, 1102.22, 1221.95, 1344.72, 1473.36, 1611.0, 1758.09, 1915.18, 2087.0, 2280.3, 2505.64, 2781.31, 3143.51, 3680.65, 4717.51, 5977.6, 8155.75]', '9475.0', 'true', 'week'),
('17', '4', '1', 'baseline', '2021-01-22', '1', '[879.61, 1086.6, 1246.55, 1415.87, 1524.01, 1608.6, 1681.64, 1752.37, 1818.54, 1882.3, 1945.28, 2008.92, 2074.17, 2142.09, 2214.49, 2293.86, 2383.9, 2482.67, 2605.43, 2777.14, 3086.3, 3436.63, 4011.9]', '6663.79', 'true', 'week'),
('18', '4', '1', 'baseline', '2021-01-22', '2', '[440.67, 651.95, 843.21, 1070.35, 1227.8, 1356.79, 1471.54, 1581.79, 1687.88, 1792.78, 1898.99, 2008.92, 2123.64, 2244.42, 2374.7, 2519.26, 2685.4, 2878.1, 3124.13, 3478.12, 4137.23, 4910.32, 6214.42]', '8672.71', 'true', 'week'),
('19', '4', '1', 'baseline', '2021-01-22', '3', '[273.54, 458.21, 645.44, 887.39, 1065.48, 1216.33, 1353.32, 1483.32, 1610.69, 1738.77, 1870.49, 2008.92, 2154.96, 2309.74, 2477.76, 2665.41, 2882.53, 3146.04, 3489.22, 3992.79, 4950.6, 6096.07, 8043.54]', '10681.63', 'true', 'week'),
('20', '4', '1', 'baseline', '2021-01-22', '4', '[163.44, 313.17, 482.08, 719.57, 905.63, 1069.62, 1223.13, 1372.51, 1522.16, 1675.69, 1836.64, 2008.92, 2193.13, 2390.01, 2605.49, 2848.05, 3131.01, 3477.35, 3932.66, 4608.2, 5912.7, 7498.29, 10239.01]', '12690.55', 'true', 'week'),
('21', '4', '1', 'ensemble', '2021-01-22', '1', '[879.61, 1086.6, 1246.55, 1415.87, 1524.01, 1608.6, 1681.64, 1752.37, 1818.54, 1882.3, 1945.28, 2008.92, 2074.17, 2142.09, 2214.49, 2293.86, 2383.9, 2482.67, 2605.43, 2777.14, 3086.3, 3436.63, 4011.9]', '6663.79', 'true', 'week'),
('22', '4', '1', 'ensemble', '2021-01-22', '2', '[440.67, 651.95, 843.21, 1070.35, 1227.8, 1356.79, 1471.54, 1581.79, 1687.88, 1792.78, 1898.99, 2008.92, 2123.64, 2244.42, 2374.7, 2519.26, 2685.4, 2878.1, 3124.13, 3478.12, 4137.23, 4910.32, 6214.42]', '8672.71', 'true', 'week'),
('23', '4', '1', 'ensemble', '2021-01-22', '3', '[273.54, 458.21, 645.44, 887.39, 1065.48, 1216.33, 1353.32, 1483.32, 1610.69, 1738.77, 1870.49, 2008.92, 2154.96, 2309.74, 2477.76, 2665.41, 2882.53, 3146.04, 3489.22, 3992.79, 4950.6, 6096.07, 8043.54]', '10681.63', 'true', 'week'),
('24', '4', '1', 'ensemble', '2021-01-22', '4', '[163.44, 313.17, 482.08, 719.57, 905.63, 1069.62, 1223.13, 1372.51, 1522.16, 1675.69, 1836.64, 2008.92, 2193.13, 2390.01, 2605.49, 2848.05, 3131.01, 3477.35, 3932.66, 4608.2, 5912.7, 7498.29, 10239.01]', '12690.55', 'true', 'week');
CREATE TABLE record.format("version" INTEGER, views_digest VARCHAR, public_names VARCHAR[]);
INSERT INTO record.format VALUES
('5', 'frozen', '[targets, observations, observations_as_of, regions, releases, forecasts, latest_forecasts, forecast_quantiles, daily_forecasts, fits, ensemble_weights, scores, leaderboard, runs, sources, validation_results, quality_issues, nowcasts, nowcast_quantiles, reporting_delays, nowcast_scores, trends, generation_times, alerts, alert_scores, alert_rules, alert_notices]');
CREATE TABLE record.latest(series_id INTEGER NOT NULL, date DATE NOT NULL, new_count DOUBLE, total_count DOUBLE);
INSERT INTO record.latest VALUES
('1', '2021-01-02', '124.0', '124.0'),
('1', '2021-01-03', '166.0', '290.0'),
('1', '2021-01-04', '171.0', '461.0'),
('1', '2021-01-05', '189.0', '650.0'),
('1', '2021-01-06', '200.0', '850.0'),
('1', '2021-01-07', '200.0', '1050.0'),
('1', '2021-01-08', '215.0', '1265.0'),
('1', '2021-01-09', '197.0', '1462.0'),
('1', '2021-01-10', '221.0', '1683.0'),
('1', '2021-01-11', '-3.0', '1680.0'),
('1', '2021-01-12', '238.0', '1918.0'),
('1', '2021-01-13', '247.0', '2165.0'),
('1', '2021-01-14', '226.0', '2391.0'),
('1', '2021-01-15', '256.0', '2647.0'),
('1', '2021-01-16', '263.0', '2910.0'),
('1', '2021-01-17', '304.0', '3214.0'),
('1', '2021-01-18', '285.0', '3499.0'),
('1', '2021-01-19', '295.0', '3794.0'),
('1', '2021-01-20', '293.0', '4087.0'),
('1', '2021-01-21', '292.0', '4379.0'),
('1', '2021-01-22', '286.0', '4665.0');
CREATE TABLE record.latest_fits(series_id INTEGER NOT NULL, model VARCHAR NOT NULL, origin DATE NOT NULL, ok BOOLEAN NOT NULL);
INSERT INTO record.latest_fits VALUES
('1', 'baseline', '2021-01-22', 'true'),
('1', 'ensemble', '2021-01-22', 'true');
CREATE TABLE record.notes(round_id INTEGER NOT NULL, series_id INTEGER NOT NULL, origin DATE NOT NULL, "name" VARCHAR NOT NULL, numbers FLOAT[] NOT NULL);
INSERT INTO record.notes VALUES
('1', '1', '2021-01-01', '.spread', '[-0.6108179, -0.16295336, 0.1566548, 0.5330327, -1.0634958, -0.2837183, 0.2653155, 0.85281897, -1.4709868, -0.3924283, 0.3583234, 1.1025835, -1.8516537, -0.4939822, 0.44146708, 1.3107108]'),
('2', '1', '2021-01-08', 'baseline', '[7.1436176, 7.1436176, 7.1436176, 7.1436176]'),
('2', '1', '2021-01-08', 'baseline.spread', '[-0.6108179, -0.16295336, 0.1566548, 0.5330327, -1.0634958, -0.2837183, 0.2653155, 0.85281897, -1.4709868, -0.3924283, 0.3583234, 1.1025835, -1.8516537, -0.4939822, 0.44146708, 1.3107108]'),
('3', '1', '2021-01-15', 'baseline', '[7.385231, 7.385231, 7.385231, 7.385231]'),
('3', '1', '2021-01-15', 'baseline.spread', '[-0.63082063, -0.16828966, 0.161583, 0.5482973, -1.0634958, -0.2837183, 0.2653155, 0.85281897, -1.4709868, -0.3924283, 0.3583234, 1.1025835, -1.8516537, -0.4939822, 0.44146708, 1.3107108]'),
('4', '1', '2021-01-22', 'baseline', '[7.6058526, 7.6058526, 7.6058526, 7.6058526]'),
('4', '1', '2021-01-22', 'baseline.spread', '[-0.6465482, -0.17463194, 0.16807348, 0.56502247, -1.143701, -0.3063339, 0.28565335, 0.9088199, -1.4763362, -0.3948002, 0.36091948, 1.1097103, -1.8559062, -0.49586856, 0.4435768, 1.3167117]');
CREATE TABLE record.nowcasts(round_id INTEGER NOT NULL, series_id INTEGER NOT NULL, date DATE NOT NULL, reported DOUBLE NOT NULL, quantiles DOUBLE[], shown BOOLEAN NOT NULL);
INSERT INTO record.nowcasts VALUES
('3', '1', '2021-01-15', '1611.0', NULL, 'true'),
('3', '1', '2021-01-14', '1570.0', NULL, 'true'),
('3', '1', '2021-01-13', '1544.0', NULL, 'true'),
('3', '1', '2021-01-12', '1497.0', NULL, 'true'),
('3', '1', '2021-01-11', '1448.0', NULL, 'true'),
('3', '1', '2021-01-10', '1393.0', NULL, 'true'),
('3', '1', '2021-01-09', '1338.0', NULL, 'true'),
('3', '1', '2021-01-08', '1265.0', NULL, 'true'),
('3', '1', '2021-01-07', '1205.0', NULL, 'true'),
('3', '1', '2021-01-06', '1005.0', NULL, 'true'),
('3', '1', '2021-01-05', '805.0', NULL, 'true'),
('3', '1', '2021-01-04', '616.0', NULL, 'true'),
('3', '1', '2021-01-03', '445.0', NULL, 'true'),
('3', '1', '2021-01-02', '279.0', NULL, 'true'),
('3', '1', '2021-01-01', '155.0', NULL, 'true'),
('4', '1', '2021-01-22', '2018.0', '[1723.0, 1772.0, 1817.0, 1865.0, 1895.0, 1918.0, 1936.0, 1952.0, 1967.0, 1981.0, 1995.0, 2009.0, 2023.0, 2038.0, 2054.0, 2071.0, 2092.0, 2116.0, 2149.0, 2198.0, 2295.0, 2418.0, 2645.0]', 'true'),
('4', '1', '2021-01-21', '1988.0', '[1693.0, 1742.0, 1787.0, 1836.0, 1866.0, 1888.0, 1906.0, 1923.0, 1938.0, 1952.0, 1965.0, 1979.0, 1993.0, 2008.0, 2024.0, 2041.0, 2062.0, 2086.0, 2119.0, 2168.0, 2265.0, 2388.0, 2615.0]', 'true'),
('4', '1', '2021-01-20', '1922.0', '[1630.0, 1678.0, 1723.0, 1772.0, 1801.0, 1824.0, 1842.0, 1858.0, 1873.0, 1887.0, 1901.0, 1915.0, 1929.0, 1943.0, 1959.0, 1977.0, 1997.0, 2022.0, 2054.0, 2103.0, 2200.0, 2323.0, 2549.0]', 'true'),
('4', '1', '2021-01-19', '1876.0', '[1586.0, 1634.0, 1679.0, 1727.0, 1757.0, 1779.0, 1798.0, 1814.0, 1829.0, 1843.0, 1856.0, 1870.0, 1884.0, 1899.0, 1915.0, 1932.0, 1952.0, 1977.0, 2010.0, 2058.0, 2155.0, 2277.0, 2504.0]', 'true'),
('4', '1', '2021-01-18', '1819.0', '[1530.0, 1579.0, 1624.0, 1672.0, 1701.0, 1724.0, 1742.0, 1758.0, 1773.0, 1787.0, 1801.0, 1814.0, 1828.0, 1843.0, 1859.0, 1876.0, 1896.0, 1921.0, 1954.0, 2002.0, 2099.0, 2221.0, 2447.0]', 'true'),
('4', '1', '2021-01-17', '1531.0', '[1509.0, 1510.0, 1512.0, 1516.0, 1518.0, 1520.0, 1521.0, 1523.0, 1524.0, 1525.0, 1526.0, 1528.0, 1529.0, 1530.0, 1532.0, 1533.0, 1535.0, 1538.0, 1541.0, 1545.0, 1555.0, 1568.0, 1592.0]', 'true'),
('4', '1', '2021-01-16', '1448.0', '[1429.0, 1430.0, 1432.0, 1435.0, 1437.0, 1439.0, 1440.0, 1441.0, 1442.0, 1444.0, 1445.0, 1446.0, 1447.0, 1448.0, 1450.0, 1451.0, 1453.0, 1455.0, 1458.0, 1462.0, 1471.0, 1483.0, 1506.0]', 'true'),
('4', '1', '2021-01-15', '1382.0', '[1365.0, 1366.0, 1368.0, 1371.0, 1373.0, 1374.0, 1376.0, 1377.0, 1378.0, 1379.0, 1380.0, 1381.0, 1382.0, 1383.0, 1384.0, 1386.0, 1387.0, 1390.0, 1392.0, 1396.0, 1405.0, 1416.0, 1437.0]', 'true'),
('4', '1', '2021-01-14', '1341.0', '[1327.0, 1328.0, 1329.0, 1332.0, 1333.0, 1335.0, 1336.0, 1337.0, 1338.0, 1339.0, 1340.0, 1341.0, 1342.0, 1343.0, 1344.0, 1346.0, 1347.0, 1349.0, 1352.0, 1355.0, 1363.0, 1374.0, 1394.0]', 'true'),
('4', '1', '2021-01-13', '1315.0', '[1301.0, 1302.0, 1303.0, 1306.0, 1308.0, 1309.0, 1310.0, 1311.0, 1312.0, 1313.0, 1314.0, 1315.0, 1316.0, 1317.0, 1318.0, 1320.0, 1321.0, 1323.0, 1325.0, 1329.0, 1337.0, 1347.0, 1367.0]', 'true'),
('4', '1', '2021-01-12', '1268.0', '[1254.0, 1255.0, 1257.0, 1259.0, 1261.0, 1262.0, 1263.0, 1264.0, 1265.0, 1266.0, 1267.0, 1268.0, 1269.0, 1270.0, 1271.0, 1272.0, 1274.0, 1276.0, 1278.0, 1282.0, 1290.0, 1300.0, 1319.0]', 'true'),
('4', '1', '2021-01-11', '1219.0', '[1206.0, 1207.0, 1208.0, 1210.0, 1212.0, 1213.0, 1214.0, 1215.0, 1216.0, 1217.0, 1218.0, 1219.0, 1220.0, 1221.0, 1222.0, 1223.0, 1225.0, 1227.0, 1229.0, 1233.0, 1240.0, 1250.0, 1269.0]', 'true'),
('4', '1', '2021-01-10', '1393.0', '[1378.0, 1379.0, 1381.0, 1383.0, 1385.0, 1387.0, 1388.0, 1389.0, 1390.0, 1391.0, 1392.0, 1393.0, 1394.0, 1395.0, 1396.0, 1398.0, 1399.0, 1401.0, 1404.0, 1408.0, 1416.0, 1427.0, 1447.0]', 'true'),
('4', '1', '2021-01-09', '1338.0', '[1324.0, 1325.0, 1326.0, 1329.0, 1330.0, 1332.0, 1333.0, 1334.0, 1335.0, 1336.0, 1337.0, 1338.0, 1339.0, 1340.0, 1341.0, 1343.0, 1344.0, 1346.0, 1349.0, 1352.0, 1360.0, 1371.0, 1391.0]', 'true'),
('4', '1', '2021-01-08', '1265.0', '[1251.0, 1252.0, 1254.0, 1256.0, 1258.0, 1259.0, 1260.0, 1261.0, 1262.0, 1263.0, 1264.0, 1265.0, 1266.0, 1267.0, 1268.0, 1269.0, 1271.0, 1273.0, 1275.0, 1279.0, 1287.0, 1297.0, 1316.0]', 'true'),
('4', '1', '2021-01-07', '1050.0', '[1038.0, 1039.0, 1040.0, 1042.0, 1044.0, 1045.0, 1046.0, 1047.0, 1048.0, 1048.0, 1049.0, 1050.0, 1051.0, 1052.0, 1053.0, 1054.0, 1055.0, 1057.0, 1059.0, 1062.0, 1069.0, 1079.0, 1096.0]', 'true'),
('4', '1', '2021-01-06', '850.0', '[840.0, 841.0, 842.0, 843.0, 845.0, 846.0, 846.0, 847.0, 848.0, 849.0, 849.0, 850.0, 851.0, 852.0, 852.0, 853.0, 855.0, 856.0, 858.0, 861.0, 867.0, 876.0, 892.0]', 'true'),
('4', '1', '2021-01-05', '650.0', '[641.0, 643.0, 644.0, 645.0, 645.0, 646.0, 647.0, 648.0, 648.0, 649.0, 649.0, 650.0, 651.0, 651.0, 652.0, 653.0, 654.0, 655.0, 657.0, 660.0, 665.0, 673.0, 687.0]', 'true'),
('4', '1', '2021-01-04', '461.0', '[453.0, 456.0, 456.0, 457.0, 457.0, 458.0, 459.0, 459.0, 460.0, 460.0, 460.0, 461.0, 462.0, 462.0, 463.0, 463.0, 464.0, 465.0, 467.0, 469.0, 474.0, 480.0, 493.0]', 'true'),
('4', '1', '2021-01-03', '290.0', '[283.0, 286.0, 287.0, 287.0, 287.0, 288.0, 288.0, 289.0, 289.0, 289.0, 290.0, 290.0, 290.0, 291.0, 291.0, 292.0, 293.0, 294.0, 295.0, 297.0, 301.0, 306.0, 318.0]', 'true'),
('4', '1', '2021-01-02', '124.0', '[117.0, 121.0, 122.0, 123.0, 123.0, 123.0, 123.0, 123.0, 123.0, 124.0, 124.0, 124.0, 124.0, 125.0, 125.0, 125.0, 126.0, 127.0, 127.0, 129.0, 132.0, 137.0, 146.0]', 'true');
CREATE TABLE record."plans"("source" VARCHAR NOT NULL, as_of DATE NOT NULL, plan VARCHAR NOT NULL);
INSERT INTO record.plans VALUES
('towns', '2021-01-16', '{"configured": {"counts": "new"}, "flags": {}, "tables": [{"title": "inboxcsv", "title_target": null, "headers": ["date", "region", "new_cases", "population"], "labels": {}, "pinned": {"columns": {"date": "date", "region": "region", "population": "population", "new_cases": "new_cases"}, "period": "day", "layout": "long"}}], "regions": ["01"]}');
CREATE TABLE record.raw_files(release_id INTEGER NOT NULL, "name" VARCHAR NOT NULL, "location" VARCHAR NOT NULL, sha256 VARCHAR NOT NULL, size BIGINT NOT NULL);
INSERT INTO record.raw_files VALUES
('1', 'inbox.csv', 'inbox.csv', '271b6f788786ae5d1b55bd8719ce7e77687ad8b3760487b9d76100a0de936ee3', '423'),
('2', 'inbox.csv', 'inbox.csv', 'e159c51077756a904a99d60fc5afbb8ee9501850e178d0835c6b4d732c00c3e3', '578');
CREATE TABLE record.region_lists(region_list VARCHAR NOT NULL, region VARCHAR NOT NULL, "name" VARCHAR, "level" VARCHAR, parent VARCHAR, population DOUBLE);
INSERT INTO record.region_lists VALUES
('982e321c0d8a27a9336afc9817ba7a36', '01', '01', 'region', NULL, '2000000.0');
CREATE TABLE record.regions("source" VARCHAR NOT NULL, region VARCHAR NOT NULL, "name" VARCHAR, "level" VARCHAR, parent VARCHAR, population DOUBLE);
INSERT INTO record.regions VALUES
('towns', '01', '01', 'region', NULL, '2000000.0');
CREATE TABLE record.releases(release_id INTEGER NOT NULL, run_id INTEGER NOT NULL, "source" VARCHAR NOT NULL, as_of DATE NOT NULL, digest VARCHAR NOT NULL, input_digest VARCHAR NOT NULL, dated_by_file BOOLEAN NOT NULL, region_list VARCHAR NOT NULL, first_date DATE NOT NULL, last_date DATE NOT NULL, observations BIGINT NOT NULL, added BIGINT NOT NULL, revised BIGINT NOT NULL, removed BIGINT NOT NULL, notes VARCHAR[] NOT NULL);
INSERT INTO record.releases VALUES
('1', '1', 'towns', '2021-01-16', '26c26212ee28947a1278e670c83fc46f982e321c0d8a27a9336afc9817ba7a36', '8bd4381fd4a6d0ab9171de81625e7bcc8c32176722130492c37293454cb315af', 'false', '982e321c0d8a27a9336afc9817ba7a36', '2021-01-01', '2021-01-15', '15', '15', '0', '0', '[''inbox.csv: dates are in \''date\'', cases in \''new_cases\'', regions in \''region\'', populations in \''population\''.'']'),
('2', '2', 'towns', '2021-01-23', '8d53a65daec669f8584047e4bfe5805d982e321c0d8a27a9336afc9817ba7a36', '461500bc8d6c29bde24126946ae995e3e870d86bfbe399a9988ae97d489555fd', 'false', '982e321c0d8a27a9336afc9817ba7a36', '2021-01-02', '2021-01-22', '21', '7', '14', '1', '[''inbox.csv: dates are in \''date\'', cases in \''new_cases\'', regions in \''region\'', populations in \''population\''.'']');
CREATE TABLE record.rounds(round_id INTEGER NOT NULL, "source" VARCHAR NOT NULL, kind VARCHAR NOT NULL, release_id INTEGER NOT NULL, as_of DATE NOT NULL, origin DATE NOT NULL, saw_revised_data BOOLEAN NOT NULL, regions VARCHAR[], models VARCHAR[] NOT NULL, "version" VARCHAR NOT NULL, replayed BOOLEAN NOT NULL, replaces_up_to INTEGER NOT NULL);
INSERT INTO record.rounds VALUES
('1', 'towns', 'backtest', '1', '2021-01-16', '2021-01-01', 'true', NULL, '[baseline, ensemble]', '1.0.0+ce0f0a8d', 'true', '0'),
('2', 'towns', 'backtest', '1', '2021-01-16', '2021-01-08', 'true', NULL, '[baseline, ensemble]', '1.0.0+ce0f0a8d', 'true', '0'),
('3', 'towns', 'live', '1', '2021-01-16', '2021-01-15', 'false', NULL, '[baseline, ensemble]', '1.0.0+ce0f0a8d', 'false', '0'),
('4', 'towns', 'live', '2', '2021-01-23', '2021-01-22', 'false', NULL, '[baseline, ensemble]', '1.0.0+ce0f0a8d', 'false', '0');
CREATE TABLE record.runs(run_id INTEGER NOT NULL, command VARCHAR NOT NULL, started_at TIMESTAMP NOT NULL, finished_at TIMESTAMP, status VARCHAR NOT NULL, message VARCHAR);
INSERT INTO record.runs VALUES
('1', 'refresh', '2026-12-21 03:07:45.220531', '2026-12-21 03:07:50.202185', 'ok', NULL),
('2', 'refresh', '2026-12-21 03:07:50.323747', '2026-12-21 03:07:51.109525', 'ok', NULL),
('3', 'load', '2026-12-21 03:07:51.307973', '2026-12-21 03:07:51.419853', 'ok', NULL),
('4', 'load', '2026-12-21 03:07:51.602692', '2026-12-21 03:07:51.920564', 'failed', 'towns: The release of 2021-01-02 was refused, and nothing was stored. 01 has cases for 2021-01-03, which is after the release date, 2021-01-02. 01 has cases for 2021-01-04, which is after the release date, 2021-01-02. 01 has cases for 2021-01-05, which is after the release date, 2021-01-02. There are 17 more like these. Correct the dates, or give the day the file was obtained with --as-of.');
CREATE TABLE record.scores(forecast_id BIGINT NOT NULL, wis DOUBLE NOT NULL, log_wis DOUBLE NOT NULL);
INSERT INTO record.scores VALUES
('1', '81.87538260869567', '0.06380726729510618'),
('2', '411.9456652173913', '0.2617580366004302'),
('5', '81.87538260869567', '0.06380726729510618'),
('6', '411.9456652173913', '0.2617580366004302'),
('9', '214.87587826086957', '0.12215351243058192'),
('13', '214.87587826086957', '0.12215351243058192');
CREATE TABLE record.series(series_id INTEGER NOT NULL, "source" VARCHAR NOT NULL, region VARCHAR NOT NULL, "target" VARCHAR NOT NULL);
INSERT INTO record.series VALUES
('1', 'towns', '01', 'cases');
CREATE TABLE record.sightings(release_id INTEGER NOT NULL, as_of DATE NOT NULL);
INSERT INTO record.sightings VALUES
('2', '2021-01-25');
CREATE TABLE record.source_runs(run_id INTEGER NOT NULL, "source" VARCHAR NOT NULL, status VARCHAR NOT NULL, message VARCHAR NOT NULL);
INSERT INTO record.source_runs VALUES
('1', 'towns', 'ok', 'stored the release of 2021-01-16, with data to 2021-01-15; forecast 1 of 1 series'),
('2', 'towns', 'ok', 'stored the release of 2021-01-23, with data to 2021-01-22 (2 warnings in quality_issues); forecast 1 of 1 series'),
('3', 'towns', 'unchanged', 'unchanged since the release of 2021-01-23'),
('4', 'towns', 'failed', 'The release of 2021-01-02 was refused, and nothing was stored. 01 has cases for 2021-01-03, which is after the release date, 2021-01-02. 01 has cases for 2021-01-04, which is after the release date, 2021-01-02. 01 has cases for 2021-01-05, which is after the release date, 2021-01-02. There are 17 more like these. Correct the dates, or give the day the file was obtained with --as-of.');
CREATE TABLE record.sources("source" VARCHAR NOT NULL, credit VARCHAR, "generated" BOOLEAN NOT NULL);
INSERT INTO record.sources VALUES
('towns', NULL, 'false');
CREATE TABLE record.targets(release_id INTEGER NOT NULL, "target" VARCHAR NOT NULL, measure VARCHAR NOT NULL, period VARCHAR);
INSERT INTO record.targets VALUES
('1', 'cases', 'count', 'day'),
('2', 'cases', 'count', 'day');
CREATE TABLE record.trend_inputs("source" VARCHAR NOT NULL, "target" VARCHAR NOT NULL, release_id INTEGER NOT NULL, "version" VARCHAR NOT NULL, generation_mean DOUBLE, generation_sd DOUBLE, generation_basis VARCHAR);
INSERT INTO record.trend_inputs VALUES
('towns', 'cases', '2', '1.0.0+ce0f0a8d', '3.2', '1.9', 'influenza: generation time from a US study of 2021 to 2023 (PMC11370535); sd assumed');
CREATE TABLE record.trends(series_id INTEGER NOT NULL, date DATE NOT NULL, growth DOUBLE NOT NULL, growth_lower DOUBLE NOT NULL, growth_upper DOUBLE NOT NULL, chance_rising DOUBLE NOT NULL, rt DOUBLE, rt_lower DOUBLE, rt_upper DOUBLE);
INSERT INTO record.trends VALUES
('1', '2021-01-08', '0.2759', '0.0778', '0.474', '0.9968', '1.1287', '0.9912', '1.2853'),
('1', '2021-01-09', '0.2748', '0.0964', '0.4533', '0.9987', '1.1298', '0.9989', '1.2779'),
('1', '2021-01-10', '0.2722', '0.1134', '0.431', '0.9996', '1.1301', '1.006', '1.2696'),
('1', '2021-01-11', '0.2677', '0.1285', '0.4069', '0.9999', '1.1297', '1.0124', '1.2605'),
('1', '2021-01-12', '0.2618', '0.1423', '0.3814', '1.0', '1.1284', '1.0181', '1.2506'),
('1', '2021-01-13', '0.2547', '0.1389', '0.3705', '1.0', '1.1263', '1.0198', '1.244'),
('1', '2021-01-14', '0.2466', '0.1346', '0.3586', '1.0', '1.1236', '1.0209', '1.2367'),
('1', '2021-01-15', '0.2375', '0.1293', '0.3458', '1.0', '1.1203', '1.0214', '1.2287'),
('1', '2021-01-16', '0.2276', '0.1092', '0.3461', '0.9999', '1.1164', '1.0181', '1.2242'),
('1', '2021-01-17', '0.217', '0.0884', '0.3456', '0.9995', '1.1121', '1.0144', '1.2192'),
('1', '2021-01-18', '0.2057', '0.0669', '0.3445', '0.9982', '1.1074', '1.0103', '1.2138'),
('1', '2021-01-19', '0.1939', '0.0373', '0.3506', '0.9924', '1.1023', '1.0033', '1.2112'),
('1', '2021-01-20', '0.1819', '0.0074', '0.3564', '0.9795', '1.097', '0.996', '1.2083'),
('1', '2021-01-21', '0.1699', '-0.0263', '0.3661', '0.9551', '1.0914', '0.9865', '1.2076'),
('1', '2021-01-22', '0.158', '-0.0599', '0.3759', '0.9223', '1.0858', '0.977', '1.2068');
