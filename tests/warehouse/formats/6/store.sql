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
('1', '2021-01-14', '1341.0', '2391.0'),
('1', '2021-01-13', '1315.0', '2165.0'),
('1', '2021-01-09', '1338.0', '1462.0'),
('1', '2021-01-08', '1265.0', '1265.0'),
('1', '2021-01-06', '850.0', '850.0'),
('1', '2021-01-05', '650.0', '650.0'),
('1', '2021-01-22', '2018.0', '4665.0'),
('1', '2021-01-20', '1922.0', '4087.0'),
('1', '2021-01-19', '1876.0', '3794.0'),
('1', '2021-01-17', '1531.0', '3214.0');
CREATE TABLE record.alert_notices(series_id INTEGER NOT NULL, "rule" VARCHAR NOT NULL, raised_as_of DATE NOT NULL, raised_until DATE NOT NULL, state VARCHAR NOT NULL, sentence VARCHAR NOT NULL, urgency DOUBLE NOT NULL, tries INTEGER NOT NULL, sent_at TIMESTAMP);
INSERT INTO record.alert_notices VALUES
('1', 'Busy', '2021-01-16', '2021-02-19', 'raised', '01: Over 99% chance of cases being above 1,000 in the week to 22 Jan 2021, once late reports are in. About 2,010 expected. The chance is still 82% in the week to 19 Feb.', '0.6676636756397474', '0', NULL);
CREATE TABLE record.alert_rules("rule" VARCHAR NOT NULL, "source" VARCHAR, "target" VARCHAR, regions VARCHAR[], basis VARCHAR, above DOUBLE, chance DOUBLE, problem VARCHAR, inputs VARCHAR, round_id INTEGER NOT NULL);
INSERT INTO record.alert_rules VALUES
('Busy', 'towns', 'cases', NULL, 'number', '1000.0', '0.5', NULL, '178303668f93d728', '4');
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
('2', '1', '2021-01-22', '286.0', '4665.0', 'false'),
('3', '1', '2021-01-02', '248.0', '248.0', 'false'),
('3', '1', '2021-01-03', '332.0', '580.0', 'false'),
('3', '1', '2021-01-04', '342.0', '922.0', 'false'),
('3', '1', '2021-01-05', '378.0', '1300.0', 'false'),
('3', '1', '2021-01-06', '400.0', '1700.0', 'false'),
('3', '1', '2021-01-07', '400.0', '2100.0', 'false'),
('3', '1', '2021-01-08', '430.0', '2530.0', 'false'),
('3', '1', '2021-01-09', '394.0', '2924.0', 'false'),
('3', '1', '2021-01-10', '442.0', '3366.0', 'false'),
('3', '1', '2021-01-11', '-6.0', '3360.0', 'false'),
('3', '1', '2021-01-12', '476.0', '3836.0', 'false'),
('3', '1', '2021-01-13', '494.0', '4330.0', 'false'),
('3', '1', '2021-01-14', '452.0', '4782.0', 'false'),
('3', '1', '2021-01-15', '512.0', '5294.0', 'false'),
('3', '1', '2021-01-16', '526.0', '5820.0', 'false'),
('3', '1', '2021-01-17', '608.0', '6428.0', 'false'),
('3', '1', '2021-01-18', '570.0', '6998.0', 'false'),
('3', '1', '2021-01-19', '590.0', '7588.0', 'false'),
('3', '1', '2021-01-20', '586.0', '8174.0', 'false'),
('3', '1', '2021-01-21', '584.0', '8758.0', 'false'),
('3', '1', '2021-01-22', '572.0', '9330.0', 'false');
CREATE TABLE record.daily_paths(series_id INTEGER NOT NULL, model VARCHAR NOT NULL, origin DATE NOT NULL, origin_total DOUBLE, medians DOUBLE[] NOT NULL);
INSERT INTO record.daily_paths VALUES
('1', 'baseline', '2021-01-22', '4654.873017789371', '[286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99]'),
('1', 'ensemble', '2021-01-22', '4654.873017789371', '[286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99, 286.99, 286.99, 286.99, 286.98, 286.99, 286.99, 286.99]');
CREATE TABLE record.delays(series_id INTEGER NOT NULL, releases INTEGER NOT NULL, first_share DOUBLE, days_to_complete INTEGER, reason VARCHAR);
INSERT INTO record.delays VALUES
('1', '1', '1.005', '1', NULL);
CREATE TABLE record.feed_versions("source" VARCHAR NOT NULL, "target" VARCHAR NOT NULL, as_of DATE NOT NULL, digest VARCHAR, withdrawn BOOLEAN NOT NULL);
CREATE TABLE record.findings(run_id INTEGER NOT NULL, "source" VARCHAR NOT NULL, as_of DATE NOT NULL, release_id INTEGER, check_name VARCHAR NOT NULL, severity VARCHAR NOT NULL, message VARCHAR NOT NULL, region VARCHAR, "target" VARCHAR, date DATE, "value" DOUBLE, is_remainder BOOLEAN NOT NULL);
INSERT INTO record.findings VALUES
('1', 'towns', '2021-01-16', '1', 'has_counts', 'passed', 'The release has rows with counts.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'missing_keys', 'passed', 'Every row has a region, a target and a date.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'infinite_counts', 'passed', 'Every count is finite.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'conflicting_duplicates', 'passed', 'No region, target and date has two different counts.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'dates_after_release', 'passed', 'No row is dated after the release.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'unlisted_regions', 'passed', 'Every region with counts is in the list of regions.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'lost_history', 'passed', 'The release keeps most of the history that was known.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'lost_regions', 'passed', 'The release keeps most of the regions that were known.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'lost_recent_days', 'passed', 'The release does not end long before the last one did.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'old_file', 'passed', 'The release is no earlier one over again.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'ends_sooner', 'passed', 'The release ends no sooner than the last one did.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'low_first_report', 'passed', 'The newest period is about as high as first reports usually are.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'cut_number', 'passed', 'No file seems to stop within its last number.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'negative_correction', 'passed', 'No new count is negative.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'backlog_dump', 'passed', 'No report towers over those around it.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'period_in_progress', 'passed', 'Every week or month has ended.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'gaps', 'passed', 'No series has gaps.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'weekly_totals', 'passed', 'No daily series holds weekly totals.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'silence', 'passed', 'Every series is still reported.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'totals_disagree', 'passed', 'Totals rise by the new counts.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'negative_totals', 'passed', 'No total is negative.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'fractional_counts', 'passed', 'Counts are whole numbers.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'total_above_population', 'passed', 'No total is above its region''s population.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'large_revision', 'passed', 'No total was revised by more than a tenth.', NULL, NULL, NULL, NULL, 'false'),
('1', 'towns', '2021-01-16', '1', 'series_dropped', 'passed', 'Every series of the release before is still there.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'has_counts', 'passed', 'The release has rows with counts.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'missing_keys', 'passed', 'Every row has a region, a target and a date.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'infinite_counts', 'passed', 'Every count is finite.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'conflicting_duplicates', 'passed', 'No region, target and date has two different counts.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'dates_after_release', 'passed', 'No row is dated after the release.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'unlisted_regions', 'passed', 'Every region with counts is in the list of regions.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'lost_history', 'passed', 'The release keeps most of the history that was known.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'lost_regions', 'passed', 'The release keeps most of the regions that were known.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'lost_recent_days', 'passed', 'The release does not end long before the last one did.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'old_file', 'passed', 'The release is no earlier one over again.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'ends_sooner', 'passed', 'The release ends no sooner than the last one did.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'low_first_report', 'passed', 'The newest period is about as high as first reports usually are.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'cut_number', 'passed', 'No file seems to stop within its last number.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'negative_correction', 'warning', 'A negative correction of -3 cases on 2021-01-11.', '01', 'cases', '2021-01-11', '-3.0', 'false'),
('2', 'towns', '2021-01-23', '2', 'backlog_dump', 'passed', 'No report towers over those around it.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'period_in_progress', 'passed', 'Every week or month has ended.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'gaps', 'passed', 'No series has gaps.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'weekly_totals', 'passed', 'No daily series holds weekly totals.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'silence', 'passed', 'Every series is still reported.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'totals_disagree', 'passed', 'Totals rise by the new counts.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'negative_totals', 'passed', 'No total is negative.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'fractional_counts', 'passed', 'Counts are whole numbers.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'total_above_population', 'passed', 'No total is above its region''s population.', NULL, NULL, NULL, NULL, 'false'),
('2', 'towns', '2021-01-23', '2', 'large_revision', 'warning', 'The total of cases up to 2021-01-15 was revised from 3,031 to 2,647.', '01', 'cases', '2021-01-15', '0.12669086110194655', 'false'),
('2', 'towns', '2021-01-23', '2', 'series_dropped', 'passed', 'Every series of the release before is still there.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'has_counts', 'passed', 'The release has rows with counts.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'missing_keys', 'passed', 'Every row has a region, a target and a date.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'infinite_counts', 'passed', 'Every count is finite.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'conflicting_duplicates', 'passed', 'No region, target and date has two different counts.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'dates_after_release', 'passed', 'No row is dated after the release.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'unlisted_regions', 'passed', 'Every region with counts is in the list of regions.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'lost_history', 'passed', 'The release keeps most of the history that was known.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'lost_regions', 'passed', 'The release keeps most of the regions that were known.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'lost_recent_days', 'passed', 'The release does not end long before the last one did.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'old_file', 'passed', 'The release is no earlier one over again.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'ends_sooner', 'passed', 'The release ends no sooner than the last one did.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'low_first_report', 'passed', 'The newest period is about as high as first reports usually are.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'cut_number', 'passed', 'No file seems to stop within its last number.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'negative_correction', 'warning', 'A negative correction of -6 cases on 2021-01-11.', '01', 'cases', '2021-01-11', '-6.0', 'false'),
('3', 'towns', '2021-01-24', '3', 'backlog_dump', 'passed', 'No report towers over those around it.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'period_in_progress', 'passed', 'Every week or month has ended.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'gaps', 'passed', 'No series has gaps.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'weekly_totals', 'passed', 'No daily series holds weekly totals.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'silence', 'passed', 'Every series is still reported.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'totals_disagree', 'passed', 'Totals rise by the new counts.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'negative_totals', 'passed', 'No total is negative.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'fractional_counts', 'passed', 'Counts are whole numbers.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'total_above_population', 'passed', 'No total is above its region''s population.', NULL, NULL, NULL, NULL, 'false'),
('3', 'towns', '2021-01-24', '3', 'large_revision', 'warning', 'The total of cases up to 2021-01-22 was revised from 4,665 to 9,330.', '01', 'cases', '2021-01-22', '1.0', 'false'),
('3', 'towns', '2021-01-24', '3', 'series_dropped', 'passed', 'Every series of the release before is still there.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'has_counts', 'passed', 'The release has rows with counts.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'missing_keys', 'passed', 'Every row has a region, a target and a date.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'infinite_counts', 'passed', 'Every count is finite.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'conflicting_duplicates', 'passed', 'No region, target and date has two different counts.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'dates_after_release', 'error', '01 has cases for 2021-01-03, which is after the release date, 2021-01-02. 01 has cases for 2021-01-04, which is after the release date, 2021-01-02. 01 has cases for 2021-01-05, which is after the release date, 2021-01-02. There are 17 more like these. Correct the dates, or give the day the file was obtained with --as-of.', '01', 'cases', '2021-01-03', NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'unlisted_regions', 'passed', 'Every region with counts is in the list of regions.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'lost_history', 'passed', 'The release keeps most of the history that was known.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'lost_regions', 'passed', 'The release keeps most of the regions that were known.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'lost_recent_days', 'passed', 'The release does not end long before the last one did.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'old_file', 'passed', 'The release is no earlier one over again.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'ends_sooner', 'passed', 'The release ends no sooner than the last one did.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'low_first_report', 'passed', 'The newest period is about as high as first reports usually are.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'cut_number', 'passed', 'No file seems to stop within its last number.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'negative_correction', 'warning', 'A negative correction of -3 cases on 2021-01-11.', '01', 'cases', '2021-01-11', '-3.0', 'false'),
('6', 'towns', '2021-01-02', NULL, 'backlog_dump', 'passed', 'No report towers over those around it.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'period_in_progress', 'passed', 'Every week or month has ended.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'gaps', 'passed', 'No series has gaps.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'weekly_totals', 'passed', 'No daily series holds weekly totals.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'silence', 'passed', 'Every series is still reported.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'totals_disagree', 'passed', 'Totals rise by the new counts.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'negative_totals', 'passed', 'No total is negative.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'fractional_counts', 'passed', 'Counts are whole numbers.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'total_above_population', 'passed', 'No total is above its region''s population.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'large_revision', 'passed', 'No total was revised by more than a tenth.', NULL, NULL, NULL, NULL, 'false'),
('6', 'towns', '2021-01-02', NULL, 'series_dropped', 'passed', 'Every series of the release before is still there.', NULL, NULL, NULL, NULL, 'false');
CREATE TABLE record.fits(round_id INTEGER NOT NULL, series_id INTEGER NOT NULL, model VARCHAR NOT NULL, origin DATE NOT NULL, status VARCHAR NOT NULL, reason VARCHAR, reason_code VARCHAR, last_reported DATE, parameters VARCHAR, r0 DOUBLE, doubling_days DOUBLE, peak_date DATE, final_size DOUBLE, rmse DOUBLE, r2 DOUBLE, reliable BOOLEAN, shown BOOLEAN NOT NULL);
INSERT INTO record.fits VALUES
('1', '1', 'baseline', '2021-01-01', 'skipped', 'needs a whole week of data', 'model', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('1', '1', 'ensemble', '2021-01-01', 'skipped', 'needs a whole week of data', 'model', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('2', '1', 'baseline', '2021-01-08', 'ok', NULL, NULL, NULL, '{"last_week":1265.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('2', '1', 'ensemble', '2021-01-08', 'ok', NULL, NULL, NULL, '{"baseline":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('3', '1', 'baseline', '2021-01-15', 'ok', NULL, NULL, NULL, '{"last_week":1611.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('3', '1', 'ensemble', '2021-01-15', 'ok', NULL, NULL, NULL, '{"baseline":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('4', '1', 'baseline', '2021-01-22', 'ok', NULL, NULL, NULL, '{"last_week":2008.9249}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('4', '1', 'ensemble', '2021-01-22', 'ok', NULL, NULL, NULL, '{"baseline":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('5', '1', 'baseline', '2021-01-22', 'ok', NULL, NULL, NULL, '{"last_week":13137.819}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'false'),
('5', '1', 'ensemble', '2021-01-22', 'ok', NULL, NULL, NULL, '{"baseline":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'false');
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
('24', '4', '1', 'ensemble', '2021-01-22', '4', '[163.44, 313.17, 482.08, 719.57, 905.63, 1069.62, 1223.13, 1372.51, 1522.16, 1675.69, 1836.64, 2008.92, 2193.13, 2390.01, 2605.49, 2848.05, 3131.01, 3477.35, 3932.66, 4608.2, 5912.7, 7498.29, 10239.01]', '12690.55', 'true', 'week'),
('25', '5', '1', 'baseline', '2021-01-22', '1', '[1441.47, 2478.55, 3551.19, 4993.02, 6103.62, 7085.36, 8016.09, 8980.39, 9952.24, 10954.07, 12007.79, 13137.82, 14358.09, 15686.48, 17166.31, 18860.9, 20870.45, 23208.83, 26258.49, 30753.54, 39395.91, 49883.47, 68400.44]', '34105.79', 'false', 'week'),
('26', '5', '1', 'baseline', '2021-01-22', '2', '[560.87, 1245.59, 2111.4, 3460.49, 4611.11, 5691.0, 6758.61, 7881.02, 9051.24, 10296.2, 11646.02, 13137.82, 14780.57, 16585.03, 18613.24, 20957.34, 23764.91, 27152.42, 31664.01, 38471.17, 51949.88, 68793.64, 99141.17]', '47243.61', 'false', 'week'),
('27', '5', '1', 'baseline', '2021-01-22', '3', '[612.18, 1329.7, 2235.49, 3641.48, 4834.27, 5944.13, 7028.18, 8121.6, 9251.88, 10444.92, 11728.91, 13137.82, 14678.46, 16359.19, 18235.58, 20389.32, 22950.38, 26146.28, 30431.43, 36923.85, 49766.59, 65707.45, 93739.06]', '60381.43', 'false', 'week'),
('28', '5', '1', 'baseline', '2021-01-22', '4', '[612.18, 1329.7, 2235.49, 3641.48, 4834.27, 5944.13, 7028.18, 8121.6, 9251.88, 10444.92, 11728.91, 13137.82, 14678.46, 16359.19, 18235.58, 20389.32, 22950.38, 26146.28, 30431.43, 36923.85, 49766.59, 65707.45, 93739.06]', '73519.25', 'false', 'week'),
('29', '5', '1', 'ensemble', '2021-01-22', '1', '[1441.47, 2478.55, 3551.19, 4993.02, 6103.62, 7085.36, 8016.09, 8980.39, 9952.24, 10954.07, 12007.79, 13137.82, 14358.09, 15686.48, 17166.31, 18860.9, 20870.45, 23208.83, 26258.49, 30753.54, 39395.91, 49883.47, 68400.44]', '34105.79', 'false', 'week'),
('30', '5', '1', 'ensemble', '2021-01-22', '2', '[560.87, 1245.59, 2111.4, 3460.49, 4611.11, 5691.0, 6758.61, 7881.02, 9051.24, 10296.2, 11646.02, 13137.82, 14780.57, 16585.03, 18613.24, 20957.34, 23764.91, 27152.42, 31664.01, 38471.17, 51949.88, 68793.64, 99141.17]', '47243.61', 'false', 'week'),
('31', '5', '1', 'ensemble', '2021-01-22', '3', '[612.18, 1329.7, 2235.49, 3641.48, 4834.27, 5944.13, 7028.18, 8121.6, 9251.88, 10444.92, 11728.91, 13137.82, 14678.46, 16359.19, 18235.58, 20389.32, 22950.38, 26146.28, 30431.43, 36923.85, 49766.59, 65707.45, 93739.06]', '60381.43', 'false', 'week'),
('32', '5', '1', 'ensemble', '2021-01-22', '4', '[612.18, 1329.7, 2235.49, 3641.48, 4834.27, 5944.13, 7028.18, 8121.6, 9251.88, 10444.92, 11728.91, 13137.82, 14678.46, 16359.19, 18235.58, 20389.32, 22950.38, 26146.28, 30431.43, 36923.85, 49766.59, 65707.45, 93739.06]', '73519.25', 'false', 'week');
CREATE TABLE record.format("version" INTEGER, views_digest VARCHAR, public_names VARCHAR[]);
INSERT INTO record.format VALUES
('6', 'frozen', '[targets, observations, observations_as_of, regions, releases, withdrawn_releases, forecasts, latest_forecasts, forecast_quantiles, daily_forecasts, fits, ensemble_weights, scores, leaderboard, runs, sources, validation_results, quality_issues, nowcasts, nowcast_quantiles, reporting_delays, nowcast_scores, trends, generation_times, alerts, alert_scores, alert_rules, alert_notices]');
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
('1', '1', '2021-01-01', '.settled', '[0.0]'),
('1', '1', '2021-01-01', '.newest', '[155.0]'),
('2', '1', '2021-01-08', 'baseline', '[7.1436176, 7.1436176, 7.1436176, 7.1436176]'),
('2', '1', '2021-01-08', 'baseline.spread', '[-0.6108179, -0.16295336, 0.1566548, 0.5330327, -1.0634958, -0.2837183, 0.2653155, 0.85281897, -1.4709868, -0.3924283, 0.3583234, 1.1025835, -1.8516537, -0.4939822, 0.44146708, 1.3107108]'),
('2', '1', '2021-01-08', '.settled', '[0.0]'),
('2', '1', '2021-01-08', '.newest', '[1265.0]'),
('3', '1', '2021-01-15', 'baseline', '[7.385231, 7.385231, 7.385231, 7.385231]'),
('3', '1', '2021-01-15', 'baseline.spread', '[-0.63082063, -0.16828966, 0.161583, 0.5482973, -1.0634958, -0.2837183, 0.2653155, 0.85281897, -1.4709868, -0.3924283, 0.3583234, 1.1025835, -1.8516537, -0.4939822, 0.44146708, 1.3107108]'),
('3', '1', '2021-01-15', '.settled', '[0.0]'),
('3', '1', '2021-01-15', '.newest', '[1611.0]'),
('4', '1', '2021-01-22', 'baseline', '[7.6058526, 7.6058526, 7.6058526, 7.6058526]'),
('4', '1', '2021-01-22', 'baseline.spread', '[-0.6465482, -0.17463194, 0.16807348, 0.56502247, -1.143701, -0.3063339, 0.28565335, 0.9088199, -1.4763362, -0.3948002, 0.36091948, 1.1097103, -1.8559062, -0.49586856, 0.4435768, 1.3167117]'),
('4', '1', '2021-01-22', '.settled', '[0.0]'),
('4', '1', '2021-01-22', '.newest', '[2008.9249]'),
('5', '1', '2021-01-22', 'baseline', '[9.483326, 9.483326, 9.483326, 9.483326]'),
('5', '1', '2021-01-22', 'baseline.spread', '[-1.5456948, -0.4337132, 0.40633425, 1.2366886, -2.2898643, -0.62550056, 0.55780715, 1.6096565, -2.2898643, -0.62550056, 0.55780715, 1.6096565, -2.2898643, -0.62550056, 0.55780715, 1.6096565]'),
('5', '1', '2021-01-22', '.settled', '[0.0]'),
('5', '1', '2021-01-22', '.newest', '[13137.819]');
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
('4', '1', '2021-01-02', '124.0', '[117.0, 121.0, 122.0, 123.0, 123.0, 123.0, 123.0, 123.0, 123.0, 124.0, 124.0, 124.0, 124.0, 125.0, 125.0, 125.0, 126.0, 127.0, 127.0, 129.0, 132.0, 137.0, 146.0]', 'true'),
('5', '1', '2021-01-22', '4036.0', '[3812.0, 5471.0, 6957.0, 8530.0, 9495.0, 10216.0, 10811.0, 11333.0, 11810.0, 12261.0, 12700.0, 13138.0, 13586.0, 14055.0, 14560.0, 15122.0, 15771.0, 16561.0, 17598.0, 19149.0, 22217.0, 26106.0, 33255.0]', 'false'),
('5', '1', '2021-01-21', '3976.0', '[3724.0, 5191.0, 6506.0, 7897.0, 8750.0, 9388.0, 9914.0, 10376.0, 10797.0, 11197.0, 11585.0, 11972.0, 12368.0, 12783.0, 13231.0, 13727.0, 14301.0, 15000.0, 15918.0, 17290.0, 20003.0, 23444.0, 29768.0]', 'false'),
('5', '1', '2021-01-20', '3844.0', '[3565.0, 4840.0, 5984.0, 7195.0, 7937.0, 8492.0, 8950.0, 9352.0, 9719.0, 10066.0, 10404.0, 10741.0, 11086.0, 11447.0, 11836.0, 12268.0, 12768.0, 13376.0, 14175.0, 15369.0, 17730.0, 20724.0, 26227.0]', 'false'),
('5', '1', '2021-01-19', '3752.0', '[3445.0, 4529.0, 5503.0, 6532.0, 7164.0, 7636.0, 8026.0, 8367.0, 8680.0, 8975.0, 9263.0, 9549.0, 9843.0, 10150.0, 10481.0, 10849.0, 11274.0, 11791.0, 12471.0, 13487.0, 15496.0, 18043.0, 22726.0]', 'false'),
('5', '1', '2021-01-18', '3638.0', '[3304.0, 4209.0, 5021.0, 5881.0, 6408.0, 6803.0, 7128.0, 7413.0, 7674.0, 7921.0, 8161.0, 8401.0, 8645.0, 8902.0, 9178.0, 9486.0, 9841.0, 10273.0, 10840.0, 11689.0, 13366.0, 15494.0, 19405.0]', 'false'),
('5', '1', '2021-01-17', '3062.0', '[3149.0, 3925.0, 4622.0, 5359.0, 5811.0, 6149.0, 6428.0, 6673.0, 6896.0, 7108.0, 7314.0, 7519.0, 7729.0, 7949.0, 8187.0, 8450.0, 8754.0, 9125.0, 9612.0, 10339.0, 11779.0, 13603.0, 16958.0]', 'false'),
('5', '1', '2021-01-16', '2896.0', '[2956.0, 3554.0, 4090.0, 4658.0, 5006.0, 5267.0, 5482.0, 5670.0, 5843.0, 6006.0, 6164.0, 6323.0, 6484.0, 6654.0, 6837.0, 7040.0, 7274.0, 7560.0, 7935.0, 8496.0, 9605.0, 11011.0, 13597.0]', 'false'),
('5', '1', '2021-01-15', '2764.0', '[2802.0, 3248.0, 3648.0, 4073.0, 4333.0, 4528.0, 4688.0, 4829.0, 4958.0, 5080.0, 5199.0, 5317.0, 5438.0, 5565.0, 5701.0, 5853.0, 6029.0, 6242.0, 6523.0, 6942.0, 7771.0, 8823.0, 10757.0]', 'false'),
('5', '1', '2021-01-14', '2682.0', '[2708.0, 3074.0, 3403.0, 3752.0, 3966.0, 4126.0, 4258.0, 4374.0, 4480.0, 4580.0, 4678.0, 4775.0, 4874.0, 4979.0, 5091.0, 5216.0, 5360.0, 5536.0, 5766.0, 6111.0, 6793.0, 7658.0, 9249.0]', 'false'),
('5', '1', '2021-01-13', '2630.0', '[2645.0, 2939.0, 3203.0, 3484.0, 3656.0, 3784.0, 3890.0, 3983.0, 4069.0, 4149.0, 4228.0, 4306.0, 4386.0, 4470.0, 4560.0, 4660.0, 4776.0, 4917.0, 5103.0, 5380.0, 5929.0, 6625.0, 7904.0]', 'false'),
('5', '1', '2021-01-12', '2536.0', '[2540.0, 2758.0, 2955.0, 3163.0, 3291.0, 3387.0, 3466.0, 3535.0, 3598.0, 3658.0, 3717.0, 3775.0, 3835.0, 3897.0, 3964.0, 4039.0, 4125.0, 4230.0, 4369.0, 4575.0, 4984.0, 5502.0, 6455.0]', 'false'),
('5', '1', '2021-01-11', '2438.0', '[2432.0, 2581.0, 2715.0, 2858.0, 2946.0, 3012.0, 3066.0, 3114.0, 3158.0, 3199.0, 3239.0, 3279.0, 3320.0, 3363.0, 3409.0, 3460.0, 3520.0, 3592.0, 3687.0, 3829.0, 4111.0, 4467.0, 5124.0]', 'false'),
('5', '1', '2021-01-10', '2786.0', '[2775.0, 2908.0, 3028.0, 3156.0, 3234.0, 3293.0, 3341.0, 3384.0, 3423.0, 3460.0, 3495.0, 3531.0, 3568.0, 3606.0, 3647.0, 3693.0, 3746.0, 3811.0, 3896.0, 4023.0, 4274.0, 4593.0, 5180.0]', 'false'),
('5', '1', '2021-01-09', '2676.0', '[2656.0, 2725.0, 2789.0, 2857.0, 2898.0, 2930.0, 2956.0, 2978.0, 2999.0, 3019.0, 3038.0, 3057.0, 3076.0, 3097.0, 3119.0, 3143.0, 3172.0, 3206.0, 3252.0, 3320.0, 3454.0, 3625.0, 3940.0]', 'false'),
('5', '1', '2021-01-08', '2530.0', '[2504.0, 2520.0, 2537.0, 2555.0, 2566.0, 2574.0, 2581.0, 2587.0, 2593.0, 2598.0, 2604.0, 2609.0, 2614.0, 2620.0, 2626.0, 2633.0, 2641.0, 2650.0, 2663.0, 2682.0, 2720.0, 2768.0, 2857.0]', 'false'),
('5', '1', '2021-01-07', '2100.0', '[2078.0, 2089.0, 2100.0, 2113.0, 2121.0, 2127.0, 2132.0, 2137.0, 2141.0, 2145.0, 2149.0, 2152.0, 2156.0, 2160.0, 2165.0, 2170.0, 2176.0, 2183.0, 2192.0, 2206.0, 2233.0, 2269.0, 2335.0]', 'false'),
('5', '1', '2021-01-06', '1700.0', '[1682.0, 1686.0, 1692.0, 1699.0, 1704.0, 1707.0, 1710.0, 1713.0, 1715.0, 1717.0, 1720.0, 1722.0, 1724.0, 1726.0, 1729.0, 1732.0, 1735.0, 1739.0, 1745.0, 1753.0, 1769.0, 1791.0, 1830.0]', 'false'),
('5', '1', '2021-01-05', '1300.0', '[1286.0, 1287.0, 1289.0, 1291.0, 1293.0, 1294.0, 1295.0, 1296.0, 1297.0, 1298.0, 1299.0, 1300.0, 1301.0, 1302.0, 1303.0, 1304.0, 1306.0, 1308.0, 1310.0, 1314.0, 1322.0, 1332.0, 1352.0]', 'false'),
('5', '1', '2021-01-04', '922.0', '[911.0, 913.0, 913.0, 915.0, 916.0, 917.0, 918.0, 919.0, 920.0, 920.0, 921.0, 922.0, 923.0, 924.0, 925.0, 926.0, 927.0, 928.0, 930.0, 934.0, 940.0, 949.0, 965.0]', 'false'),
('5', '1', '2021-01-03', '580.0', '[572.0, 574.0, 574.0, 575.0, 576.0, 577.0, 577.0, 578.0, 578.0, 579.0, 579.0, 580.0, 581.0, 581.0, 582.0, 583.0, 584.0, 585.0, 587.0, 589.0, 594.0, 601.0, 615.0]', 'false'),
('5', '1', '2021-01-02', '248.0', '[241.0, 244.0, 245.0, 245.0, 246.0, 246.0, 246.0, 247.0, 247.0, 247.0, 248.0, 248.0, 248.0, 249.0, 249.0, 250.0, 250.0, 251.0, 252.0, 254.0, 258.0, 263.0, 274.0]', 'false');
CREATE TABLE record."plans"("source" VARCHAR NOT NULL, as_of DATE NOT NULL, plan VARCHAR NOT NULL);
INSERT INTO record.plans VALUES
('towns', '2021-01-16', '{"configured": {"counts": "new"}, "flags": {}, "tables": [{"title": "inboxcsv", "title_target": null, "headers": ["date", "region", "new_cases", "population"], "labels": {}, "pinned": {"columns": {"date": "date", "region": "region", "population": "population", "new_cases": "new_cases"}, "period": "day", "layout": "long"}}], "regions": ["01"]}');
CREATE TABLE record.problems("source" VARCHAR NOT NULL, code VARCHAR NOT NULL, "target" VARCHAR, "rule" VARCHAR, region VARCHAR, last_date DATE, "days" INTEGER, sent_at TIMESTAMP);
INSERT INTO record.problems VALUES
('towns', 'stale', NULL, NULL, NULL, '2021-01-22', '2', NULL);
CREATE TABLE record.raw_files(release_id INTEGER NOT NULL, "name" VARCHAR NOT NULL, "location" VARCHAR NOT NULL, sha256 VARCHAR NOT NULL, size BIGINT NOT NULL);
INSERT INTO record.raw_files VALUES
('1', 'inbox.csv', 'inbox.csv', '271b6f788786ae5d1b55bd8719ce7e77687ad8b3760487b9d76100a0de936ee3', '423'),
('2', 'inbox.csv', 'inbox.csv', 'e159c51077756a904a99d60fc5afbb8ee9501850e178d0835c6b4d732c00c3e3', '578'),
('3', 'inbox.csv', 'inbox.csv', '422a3564117a04b4caf5b1b8637e5184ea42ab780e5ddc501d159d73581109df', '578');
CREATE TABLE record.region_lists(region_list VARCHAR NOT NULL, region VARCHAR NOT NULL, "name" VARCHAR, "level" VARCHAR, parent VARCHAR, population DOUBLE);
INSERT INTO record.region_lists VALUES
('982e321c0d8a27a9336afc9817ba7a36', '01', '01', 'region', NULL, '2000000.0');
CREATE TABLE record.regions("source" VARCHAR NOT NULL, region VARCHAR NOT NULL, "name" VARCHAR, "level" VARCHAR, parent VARCHAR, population DOUBLE);
INSERT INTO record.regions VALUES
('towns', '01', '01', 'region', NULL, '2000000.0');
CREATE TABLE record.releases(release_id INTEGER NOT NULL, run_id INTEGER NOT NULL, "source" VARCHAR NOT NULL, as_of DATE NOT NULL, digest VARCHAR NOT NULL, input_digest VARCHAR, dated_by_file BOOLEAN NOT NULL, is_correction BOOLEAN NOT NULL, region_list VARCHAR NOT NULL, first_date DATE NOT NULL, last_date DATE NOT NULL, observations BIGINT NOT NULL, added BIGINT NOT NULL, revised BIGINT NOT NULL, removed BIGINT NOT NULL, notes VARCHAR[] NOT NULL, kept_before DATE, published_totals VARCHAR[], settling_days INTEGER);
INSERT INTO record.releases VALUES
('1', '1', 'towns', '2021-01-16', '26c26212ee28947a1278e670c83fc46f982e321c0d8a27a9336afc9817ba7a36', NULL, 'false', 'false', '982e321c0d8a27a9336afc9817ba7a36', '2021-01-01', '2021-01-15', '15', '15', '0', '0', '[''inbox.csv: dates are in \''date\'', cases in \''new_cases\'', regions in \''region\'', populations in \''population\''.'']', NULL, '[]', '0'),
('2', '2', 'towns', '2021-01-23', '8d53a65daec669f8584047e4bfe5805d982e321c0d8a27a9336afc9817ba7a36', '429aeaab674d7a2716996575ac2c4c2a69594466ea0337ceec0cc4f1f3698399', 'false', 'false', '982e321c0d8a27a9336afc9817ba7a36', '2021-01-02', '2021-01-22', '21', '7', '14', '1', '[''inbox.csv: dates are in \''date\'', cases in \''new_cases\'', regions in \''region\'', populations in \''population\''.'']', NULL, '[]', '0');
CREATE TABLE record.rounds(round_id INTEGER NOT NULL, "source" VARCHAR NOT NULL, kind VARCHAR NOT NULL, release_id INTEGER NOT NULL, as_of DATE NOT NULL, origin DATE NOT NULL, saw_revised_data BOOLEAN NOT NULL, regions VARCHAR[], models VARCHAR[] NOT NULL, "version" VARCHAR NOT NULL, replayed BOOLEAN NOT NULL, replaces_up_to INTEGER NOT NULL);
INSERT INTO record.rounds VALUES
('1', 'towns', 'backtest', '1', '2021-01-16', '2021-01-01', 'true', NULL, '[baseline, ensemble]', '2.0.0+c117766e', 'true', '0'),
('2', 'towns', 'backtest', '1', '2021-01-16', '2021-01-08', 'true', NULL, '[baseline, ensemble]', '2.0.0+c117766e', 'true', '0'),
('3', 'towns', 'live', '1', '2021-01-16', '2021-01-15', 'false', NULL, '[baseline, ensemble]', '2.0.0+c117766e', 'false', '0'),
('4', 'towns', 'live', '2', '2021-01-23', '2021-01-22', 'false', NULL, '[baseline, ensemble]', '2.0.0+c117766e', 'false', '0');
CREATE TABLE record.runs(run_id INTEGER NOT NULL, command VARCHAR NOT NULL, started_at TIMESTAMP NOT NULL, finished_at TIMESTAMP, status VARCHAR NOT NULL, message VARCHAR);
INSERT INTO record.runs VALUES
('1', 'refresh', '2026-12-24 22:37:02.34971', '2026-12-24 22:37:06.665824', 'ok', NULL),
('2', 'refresh', '2026-12-24 22:37:06.830998', '2026-12-24 22:37:07.991258', 'ok', NULL),
('3', 'refresh', '2026-12-24 22:37:08.275181', '2026-12-24 22:37:09.392412', 'ok', NULL),
('4', 'withdraw', '2026-12-24 22:37:09.601113', '2026-12-24 22:37:10.111735', 'ok', NULL),
('5', 'load', '2026-12-24 22:37:10.331865', '2026-12-24 22:37:10.551349', 'ok', NULL),
('6', 'load', '2026-12-24 22:37:10.770599', '2026-12-24 22:37:11.342455', 'failed', 'towns: The release of 2021-01-02 was refused, and nothing was stored. 01 has cases for 2021-01-03, which is after the release date, 2021-01-02. 01 has cases for 2021-01-04, which is after the release date, 2021-01-02. 01 has cases for 2021-01-05, which is after the release date, 2021-01-02. There are 17 more like these. Correct the dates, or give the day the file was obtained with --as-of.');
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
('3', 'towns', 'ok', 'stored the release of 2021-01-24, with data to 2021-01-22 (2 warnings in quality_issues); forecast 1 of 1 series'),
('4', 'towns', 'ok', 'withdrew the release of 2021-01-24; the newest is that of 2021-01-23, with data to 2021-01-22'),
('5', 'towns', 'unchanged', 'unchanged since the release of 2021-01-23'),
('6', 'towns', 'failed', 'The release of 2021-01-02 was refused, and nothing was stored. 01 has cases for 2021-01-03, which is after the release date, 2021-01-02. 01 has cases for 2021-01-04, which is after the release date, 2021-01-02. 01 has cases for 2021-01-05, which is after the release date, 2021-01-02. There are 17 more like these. Correct the dates, or give the day the file was obtained with --as-of.');
CREATE TABLE record.sources("source" VARCHAR NOT NULL, credit VARCHAR, "generated" BOOLEAN NOT NULL, kind VARCHAR, has_feeds BOOLEAN DEFAULT(CAST('f' AS BOOLEAN)) NOT NULL, checked_on DATE, advanced_on DATE);
INSERT INTO record.sources VALUES
('towns', NULL, 'false', 'own', 'false', '2021-01-25', NULL);
CREATE TABLE record.targets(release_id INTEGER NOT NULL, "target" VARCHAR NOT NULL, measure VARCHAR NOT NULL, period VARCHAR);
INSERT INTO record.targets VALUES
('1', 'cases', 'count', 'day'),
('2', 'cases', 'count', 'day'),
('3', 'cases', 'count', 'day');
CREATE TABLE record.trend_inputs("source" VARCHAR NOT NULL, "target" VARCHAR NOT NULL, release_id INTEGER NOT NULL, "version" VARCHAR NOT NULL, generation_mean DOUBLE, generation_sd DOUBLE, generation_basis VARCHAR);
INSERT INTO record.trend_inputs VALUES
('towns', 'cases', '2', '2.0.0+c117766e', '3.2', '1.9', 'influenza: generation time from a US study of 2021 to 2023 (PMC11370535); sd assumed');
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
CREATE TABLE record.withdrawn_releases(release_id INTEGER, run_id INTEGER, "source" VARCHAR, as_of DATE, digest VARCHAR, input_digest VARCHAR, dated_by_file BOOLEAN, is_correction BOOLEAN, region_list VARCHAR, first_date DATE, last_date DATE, observations BIGINT, added BIGINT, revised BIGINT, removed BIGINT, notes VARCHAR[], kept_before DATE, published_totals VARCHAR[], settling_days INTEGER, withdrawn_at TIMESTAMP);
INSERT INTO record.withdrawn_releases VALUES
('3', '3', 'towns', '2021-01-24', '86d1210156defcc921a6c0e73ca0d6d4982e321c0d8a27a9336afc9817ba7a36', '31e3e7754ddea641b52ae217088b15911ab33059565346ffffea3371a395b25c', 'false', 'false', '982e321c0d8a27a9336afc9817ba7a36', '2021-01-02', '2021-01-22', '21', '0', '21', '0', '[''inbox.csv: dates are in \''date\'', cases in \''new_cases\'', regions in \''region\'', populations in \''population\''.'']', NULL, '[]', '0', '2026-12-24 22:37:09.609529');
CREATE TABLE record.withdrawn_rounds(round_id INTEGER, "source" VARCHAR, kind VARCHAR, release_id INTEGER, as_of DATE, origin DATE, saw_revised_data BOOLEAN, regions VARCHAR[], models VARCHAR[], "version" VARCHAR, replayed BOOLEAN, replaces_up_to INTEGER);
INSERT INTO record.withdrawn_rounds VALUES
('5', 'towns', 'live', '3', '2021-01-24', '2021-01-22', 'false', NULL, '[baseline, ensemble]', '2.0.0+c117766e', 'false', '0');
