-- A store of generated data, frozen.
CREATE SCHEMA record;
CREATE TABLE record.actuals(series_id INTEGER NOT NULL, target_date DATE NOT NULL, actual DOUBLE NOT NULL, total_actual DOUBLE);
INSERT INTO record.actuals VALUES
('1', '2021-01-15', '1382.0', '2647.0'),
('1', '2021-01-22', '2018.0', '4665.0');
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
('1', 'baseline', '2021-01-22', '4665.0', '[254.51, 254.5, 254.51, 254.51, 254.51, 254.5, 254.51, 254.51, 254.5, 254.51, 254.51, 254.51, 254.5, 254.51, 254.51, 254.5, 254.51, 254.51, 254.51, 254.5, 254.51, 254.51, 254.5, 254.51, 254.51, 254.51, 254.5, 254.51]'),
('1', 'ensemble', '2021-01-22', '4665.0', '[254.51, 254.5, 254.51, 254.51, 254.51, 254.5, 254.51, 254.51, 254.5, 254.51, 254.51, 254.51, 254.5, 254.51, 254.51, 254.5, 254.51, 254.51, 254.51, 254.5, 254.51, 254.51, 254.5, 254.51, 254.51, 254.51, 254.5, 254.51]');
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
CREATE TABLE record.first_reports(release_id INTEGER NOT NULL, series_id INTEGER NOT NULL, week_end DATE NOT NULL, weeks_back TINYINT NOT NULL, count DOUBLE NOT NULL);
INSERT INTO record.first_reports VALUES
('1', '1', '2021-01-15', '0', '1611.0'),
('1', '1', '2021-01-08', '1', '1265.0'),
('1', '1', '2021-01-01', '2', '155.0'),
('2', '1', '2021-01-22', '0', '2018.0'),
('2', '1', '2021-01-15', '1', '1382.0'),
('2', '1', '2021-01-08', '2', '1265.0');
CREATE TABLE record.fits(round_id INTEGER NOT NULL, series_id INTEGER NOT NULL, model VARCHAR NOT NULL, origin DATE NOT NULL, status VARCHAR NOT NULL, reason VARCHAR, parameters VARCHAR, r0 DOUBLE, doubling_days DOUBLE, peak_date DATE, final_size DOUBLE, rmse DOUBLE, r2 DOUBLE, reliable BOOLEAN, shown BOOLEAN NOT NULL);
INSERT INTO record.fits VALUES
('1', '1', 'baseline', '2021-01-01', 'skipped', 'needs a whole week of data', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('1', '1', 'ensemble', '2021-01-01', 'skipped', 'needs a whole week of data', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('2', '1', 'baseline', '2021-01-08', 'ok', NULL, '{"last_week":1265.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('2', '1', 'ensemble', '2021-01-08', 'ok', NULL, '{"baseline":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('3', '1', 'baseline', '2021-01-15', 'ok', NULL, '{"last_week":1611.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('3', '1', 'ensemble', '2021-01-15', 'ok', NULL, '{"baseline":1.0}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
('4', '1', 'baseline', '2021-01-22', 'ok', NULL, '{"last_week":1781.5478}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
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
('17', '4', '1', 'baseline', '2021-01-22', '1', '[908.14, 1081.35, 1210.69, 1343.64, 1426.5, 1490.27, 1544.63, 1596.69, 1644.92, 1691.01, 1736.2, 1781.55, 1827.77, 1875.64, 1926.45, 1981.91, 2044.57, 2113.12, 2198.08, 2316.6, 2529.27, 2769.09, 3159.72]', '6446.55', 'true', 'week'),
('18', '4', '1', 'baseline', '2021-01-22', '2', '[461.37, 654.82, 823.89, 1019.05, 1151.37, 1258.2, 1352.19, 1441.64, 1526.99, 1610.75, 1694.97, 1781.55, 1871.42, 1965.64, 2066.88, 2178.77, 2306.88, 2454.92, 2643.23, 2913.01, 3412.51, 3994.72, 4969.71]', '8228.1', 'true', 'week'),
('19', '4', '1', 'baseline', '2021-01-22', '3', '[243.85, 408.45, 575.13, 790.15, 948.14, 1081.76, 1202.96, 1317.86, 1430.35, 1543.36, 1659.53, 1781.55, 1910.18, 2046.39, 2194.14, 2359.04, 2549.7, 2780.96, 3082.0, 3523.57, 4363.39, 5367.92, 7076.41]', '10009.65', 'true', 'week'),
('20', '4', '1', 'baseline', '2021-01-22', '4', '[145.48, 278.82, 429.11, 640.16, 805.3, 950.71, 1086.7, 1218.94, 1351.33, 1487.09, 1629.34, 1781.55, 1944.2, 2117.91, 2307.91, 2521.66, 2770.84, 3075.67, 3476.19, 4070.17, 5216.72, 6610.13, 9018.72]', '11791.2', 'true', 'week'),
('21', '4', '1', 'ensemble', '2021-01-22', '1', '[908.14, 1081.35, 1210.69, 1343.64, 1426.5, 1490.27, 1544.63, 1596.69, 1644.92, 1691.01, 1736.2, 1781.55, 1827.77, 1875.64, 1926.45, 1981.91, 2044.57, 2113.12, 2198.08, 2316.6, 2529.27, 2769.09, 3159.72]', '6446.55', 'true', 'week'),
('22', '4', '1', 'ensemble', '2021-01-22', '2', '[461.37, 654.82, 823.89, 1019.05, 1151.37, 1258.2, 1352.19, 1441.64, 1526.99, 1610.75, 1694.97, 1781.55, 1871.42, 1965.64, 2066.88, 2178.77, 2306.88, 2454.92, 2643.23, 2913.01, 3412.51, 3994.72, 4969.71]', '8228.1', 'true', 'week'),
('23', '4', '1', 'ensemble', '2021-01-22', '3', '[243.85, 408.45, 575.13, 790.15, 948.14, 1081.76, 1202.96, 1317.86, 1430.35, 1543.36, 1659.53, 1781.55, 1910.18, 2046.39, 2194.14, 2359.04, 2549.7, 2780.96, 3082.0, 3523.57, 4363.39, 5367.92, 7076.41]', '10009.65', 'true', 'week'),
('24', '4', '1', 'ensemble', '2021-01-22', '4', '[145.48, 278.82, 429.11, 640.16, 805.3, 950.71, 1086.7, 1218.94, 1351.33, 1487.09, 1629.34, 1781.55, 1944.2, 2117.91, 2307.91, 2521.66, 2770.84, 3075.67, 3476.19, 4070.17, 5216.72, 6610.13, 9018.72]', '11791.2', 'true', 'week');
CREATE TABLE record.format("version" INTEGER, views_digest VARCHAR, public_names VARCHAR[]);
INSERT INTO record.format VALUES
('3', 'frozen', '[targets, observations, observations_as_of, regions, releases, forecasts, latest_forecasts, forecast_quantiles, daily_forecasts, fits, ensemble_weights, scores, leaderboard, runs, sources, validation_results, quality_issues]');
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
('4', '1', '2021-01-22', 'baseline', '[7.485799, 7.485799, 7.485799, 7.485799]'),
('4', '1', '2021-01-22', 'baseline.spread', '[-0.5490971, -0.14648755, 0.14137125, 0.48518407, -1.0256797, -0.27362975, 0.2564608, 0.8279772, -1.4709868, -0.3924283, 0.3583234, 1.1025835, -1.8516537, -0.4939822, 0.44146708, 1.3107108]');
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
('1', 'towns', 'backtest', '1', '2021-01-16', '2021-01-01', 'true', NULL, '[baseline, ensemble]', '1.0.0+a10802de', 'true', '0'),
('2', 'towns', 'backtest', '1', '2021-01-16', '2021-01-08', 'true', NULL, '[baseline, ensemble]', '1.0.0+a10802de', 'true', '0'),
('3', 'towns', 'live', '1', '2021-01-16', '2021-01-15', 'false', NULL, '[baseline, ensemble]', '1.0.0+a10802de', 'false', '0'),
('4', 'towns', 'live', '2', '2021-01-23', '2021-01-22', 'false', NULL, '[baseline, ensemble]', '1.0.0+a10802de', 'false', '0');
CREATE TABLE record.runs(run_id INTEGER NOT NULL, command VARCHAR NOT NULL, started_at TIMESTAMP NOT NULL, finished_at TIMESTAMP, status VARCHAR NOT NULL, message VARCHAR);
INSERT INTO record.runs VALUES
('1', 'refresh', '2026-12-20 05:26:23.028682', '2026-12-20 05:26:28.283854', 'ok', NULL),
('2', 'refresh', '2026-12-20 05:26:28.461865', '2026-12-20 05:26:29.754398', 'ok', NULL),
('3', 'load', '2026-12-20 05:26:30.089896', '2026-12-20 05:26:30.185063', 'ok', NULL),
('4', 'load', '2026-12-20 05:26:30.434765', '2026-12-20 05:26:31.008059', 'failed', 'towns: The release of 2021-01-02 was refused, and nothing was stored. 01 has cases for 2021-01-03, which is after the release date, 2021-01-02. 01 has cases for 2021-01-04, which is after the release date, 2021-01-02. 01 has cases for 2021-01-05, which is after the release date, 2021-01-02. There are 17 more like these. Correct the dates, or give the day the file was obtained with --as-of.');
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
