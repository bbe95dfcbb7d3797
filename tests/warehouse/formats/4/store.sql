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
('1', 'baseline', '2021-01-22', '4554.377143961359', '[272.48, 272.49, 272.48, 272.48, 272.48, 272.49, 272.48, 272.48, 272.49, 272.48, 272.48, 272.48, 272.49, 272.48, 272.48, 272.49, 272.48, 272.48, 272.48, 272.49, 272.48, 272.48, 272.49, 272.48, 272.48, 272.48, 272.49, 272.48]'),
('1', 'ensemble', '2021-01-22', '4554.377143961359', '[272.48, 272.49, 272.48, 272.48, 272.48, 272.49, 272.48, 272.48, 272.49, 272.48, 272.48, 272.48, 272.49, 272.48, 272.48, 272.49, 272.48, 272.48, 272.48, 272.49, 272.48, 272.48, 272.49, 272.48, 272.48, 272.48, 272.49, 272.48]');
CREATE TABLE record.delays(series_id INTEGER NOT NULL, releases INTEGER NOT NULL, first_share DOUBLE, days_to_complete INTEGER, reason VARCHAR);
INSERT INTO record.delays VALUES
('1', '1', '1.06', '6', NULL);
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
('4', '1', 'baseline', '2021-01-22', 'ok', NULL, '{"last_week":1907.3771}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'true'),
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
('17', '4', '1', 'baseline', '2021-01-22', '1', '[895.91, 1089.47, 1236.54, 1389.77, 1486.26, 1561.01, 1625.04, 1686.64, 1743.94, 1798.9, 1852.96, 1907.38, 1962.99, 2020.71, 2082.1, 2149.24, 2225.26, 2308.59, 2412.1, 2556.92, 2817.85, 3113.66, 3598.84]', '6461.76', 'true', 'week'),
('18', '4', '1', 'baseline', '2021-01-22', '2', '[451.07, 655.4, 837.42, 1050.68, 1196.9, 1315.8, 1420.98, 1521.55, 1617.9, 1712.81, 1808.58, 1907.38, 2010.19, 2118.19, 2234.43, 2363.13, 2510.76, 2681.67, 2899.5, 3212.36, 3793.63, 4473.92, 5618.54]', '8369.14', 'true', 'week'),
('19', '4', '1', 'baseline', '2021-01-22', '3', '[261.05, 437.22, 615.63, 845.81, 1014.94, 1158.0, 1287.78, 1410.81, 1531.27, 1652.3, 1776.71, 1907.38, 2045.14, 2191.03, 2349.29, 2525.91, 2730.15, 2977.88, 3300.36, 3773.41, 4673.08, 5749.2, 7579.4]', '10276.52', 'true', 'week'),
('20', '4', '1', 'baseline', '2021-01-22', '4', '[155.78, 298.5, 459.37, 685.29, 862.09, 1017.75, 1163.35, 1304.95, 1446.71, 1592.07, 1744.39, 1907.38, 2081.55, 2267.58, 2471.05, 2699.97, 2966.85, 3293.34, 3722.33, 4358.54, 5586.64, 7079.17, 9659.1]', '12183.9', 'true', 'week'),
('21', '4', '1', 'ensemble', '2021-01-22', '1', '[895.91, 1089.47, 1236.54, 1389.77, 1486.26, 1561.01, 1625.04, 1686.64, 1743.94, 1798.9, 1852.96, 1907.38, 1962.99, 2020.71, 2082.1, 2149.24, 2225.26, 2308.59, 2412.1, 2556.92, 2817.85, 3113.66, 3598.84]', '6461.76', 'true', 'week'),
('22', '4', '1', 'ensemble', '2021-01-22', '2', '[451.07, 655.4, 837.42, 1050.68, 1196.9, 1315.8, 1420.98, 1521.55, 1617.9, 1712.81, 1808.58, 1907.38, 2010.19, 2118.19, 2234.43, 2363.13, 2510.76, 2681.67, 2899.5, 3212.36, 3793.63, 4473.92, 5618.54]', '8369.14', 'true', 'week'),
('23', '4', '1', 'ensemble', '2021-01-22', '3', '[261.05, 437.22, 615.63, 845.81, 1014.94, 1158.0, 1287.78, 1410.81, 1531.27, 1652.3, 1776.71, 1907.38, 2045.14, 2191.03, 2349.29, 2525.91, 2730.15, 2977.88, 3300.36, 3773.41, 4673.08, 5749.2, 7579.4]', '10276.52', 'true', 'week'),
('24', '4', '1', 'ensemble', '2021-01-22', '4', '[155.78, 298.5, 459.37, 685.29, 862.09, 1017.75, 1163.35, 1304.95, 1446.71, 1592.07, 1744.39, 1907.38, 2081.55, 2267.58, 2471.05, 2699.97, 2966.85, 3293.34, 3722.33, 4358.54, 5586.64, 7079.17, 9659.1]', '12183.9', 'true', 'week');
CREATE TABLE record.format("version" INTEGER, views_digest VARCHAR, public_names VARCHAR[]);
INSERT INTO record.format VALUES
('4', 'frozen', '[targets, observations, observations_as_of, regions, releases, forecasts, latest_forecasts, forecast_quantiles, daily_forecasts, fits, ensemble_weights, scores, leaderboard, runs, sources, validation_results, quality_issues, nowcasts, nowcast_quantiles, reporting_delays, nowcast_scores, trends, generation_times]');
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
('4', '1', '2021-01-22', 'baseline', '[7.5540085, 7.5540085, 7.5540085, 7.5540085]'),
('4', '1', '2021-01-22', 'baseline.spread', '[-0.5981788, -0.15971132, 0.15369159, 0.5236006, -1.0892091, -0.29064935, 0.2714117, 0.86977947, -1.4712849, -0.3925606, 0.3584683, 1.1029812, -1.8518904, -0.49408734, 0.44158468, 1.3110453]');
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
('4', '1', '2021-01-22', '2018.0', '[1827.0, 1846.0, 1860.0, 1873.0, 1881.0, 1886.0, 1891.0, 1894.0, 1898.0, 1901.0, 1904.0, 1907.0, 1910.0, 1914.0, 1917.0, 1921.0, 1925.0, 1931.0, 1937.0, 1947.0, 1967.0, 1990.0, 2033.0]', 'true'),
('4', '1', '2021-01-21', '1988.0', '[1797.0, 1816.0, 1830.0, 1843.0, 1851.0, 1856.0, 1861.0, 1864.0, 1868.0, 1871.0, 1874.0, 1877.0, 1880.0, 1884.0, 1887.0, 1891.0, 1895.0, 1901.0, 1907.0, 1917.0, 1937.0, 1960.0, 2003.0]', 'true'),
('4', '1', '2021-01-20', '1922.0', '[1731.0, 1750.0, 1764.0, 1777.0, 1785.0, 1790.0, 1795.0, 1798.0, 1802.0, 1805.0, 1808.0, 1811.0, 1814.0, 1818.0, 1821.0, 1825.0, 1829.0, 1835.0, 1841.0, 1851.0, 1871.0, 1894.0, 1937.0]', 'true'),
('4', '1', '2021-01-19', '1876.0', '[1685.0, 1704.0, 1718.0, 1731.0, 1739.0, 1744.0, 1749.0, 1752.0, 1756.0, 1759.0, 1762.0, 1765.0, 1768.0, 1772.0, 1775.0, 1779.0, 1783.0, 1789.0, 1795.0, 1805.0, 1825.0, 1848.0, 1891.0]', 'true'),
('4', '1', '2021-01-18', '1819.0', '[1628.0, 1647.0, 1661.0, 1674.0, 1682.0, 1687.0, 1692.0, 1695.0, 1699.0, 1702.0, 1705.0, 1708.0, 1711.0, 1715.0, 1718.0, 1722.0, 1726.0, 1732.0, 1738.0, 1748.0, 1768.0, 1791.0, 1834.0]', 'true'),
('4', '1', '2021-01-17', '1531.0', '[1521.0, 1527.0, 1529.0, 1530.0, 1531.0, 1531.0, 1531.0, 1531.0, 1531.0, 1531.0, 1531.0, 1531.0, 1531.0, 1531.0, 1531.0, 1532.0, 1532.0, 1532.0, 1533.0, 1534.0, 1536.0, 1540.0, 1547.0]', 'true'),
('4', '1', '2021-01-16', '1448.0', '[1438.0, 1444.0, 1446.0, 1447.0, 1448.0, 1448.0, 1448.0, 1448.0, 1448.0, 1448.0, 1448.0, 1448.0, 1448.0, 1448.0, 1448.0, 1449.0, 1449.0, 1449.0, 1450.0, 1451.0, 1453.0, 1457.0, 1464.0]', 'true'),
('4', '1', '2021-01-15', '1382.0', '[1372.0, 1378.0, 1380.0, 1381.0, 1382.0, 1382.0, 1382.0, 1382.0, 1382.0, 1382.0, 1382.0, 1382.0, 1382.0, 1382.0, 1382.0, 1383.0, 1383.0, 1383.0, 1384.0, 1385.0, 1387.0, 1391.0, 1398.0]', 'true'),
('4', '1', '2021-01-14', '1341.0', '[1331.0, 1337.0, 1339.0, 1340.0, 1341.0, 1341.0, 1341.0, 1341.0, 1341.0, 1341.0, 1341.0, 1341.0, 1341.0, 1341.0, 1341.0, 1342.0, 1342.0, 1342.0, 1343.0, 1344.0, 1346.0, 1350.0, 1357.0]', 'true'),
('4', '1', '2021-01-13', '1315.0', '[1305.0, 1311.0, 1313.0, 1314.0, 1315.0, 1315.0, 1315.0, 1315.0, 1315.0, 1315.0, 1315.0, 1315.0, 1315.0, 1315.0, 1315.0, 1316.0, 1316.0, 1316.0, 1317.0, 1318.0, 1320.0, 1324.0, 1331.0]', 'true'),
('4', '1', '2021-01-12', '1268.0', '[1258.0, 1264.0, 1266.0, 1267.0, 1268.0, 1268.0, 1268.0, 1268.0, 1268.0, 1268.0, 1268.0, 1268.0, 1268.0, 1268.0, 1268.0, 1269.0, 1269.0, 1269.0, 1270.0, 1271.0, 1273.0, 1277.0, 1284.0]', 'true'),
('4', '1', '2021-01-11', '1219.0', '[1209.0, 1215.0, 1217.0, 1218.0, 1219.0, 1219.0, 1219.0, 1219.0, 1219.0, 1219.0, 1219.0, 1219.0, 1219.0, 1219.0, 1219.0, 1220.0, 1220.0, 1220.0, 1221.0, 1222.0, 1224.0, 1228.0, 1235.0]', 'true'),
('4', '1', '2021-01-10', '1393.0', '[1383.0, 1389.0, 1391.0, 1392.0, 1393.0, 1393.0, 1393.0, 1393.0, 1393.0, 1393.0, 1393.0, 1393.0, 1393.0, 1393.0, 1393.0, 1394.0, 1394.0, 1394.0, 1395.0, 1396.0, 1398.0, 1402.0, 1409.0]', 'true'),
('4', '1', '2021-01-09', '1338.0', '[1328.0, 1334.0, 1336.0, 1337.0, 1338.0, 1338.0, 1338.0, 1338.0, 1338.0, 1338.0, 1338.0, 1338.0, 1338.0, 1338.0, 1338.0, 1339.0, 1339.0, 1339.0, 1340.0, 1341.0, 1343.0, 1347.0, 1354.0]', 'true'),
('4', '1', '2021-01-08', '1265.0', '[1255.0, 1261.0, 1263.0, 1264.0, 1265.0, 1265.0, 1265.0, 1265.0, 1265.0, 1265.0, 1265.0, 1265.0, 1265.0, 1265.0, 1265.0, 1266.0, 1266.0, 1266.0, 1267.0, 1268.0, 1270.0, 1274.0, 1281.0]', 'true'),
('4', '1', '2021-01-07', '1050.0', '[1040.0, 1046.0, 1048.0, 1049.0, 1050.0, 1050.0, 1050.0, 1050.0, 1050.0, 1050.0, 1050.0, 1050.0, 1050.0, 1050.0, 1050.0, 1051.0, 1051.0, 1051.0, 1052.0, 1053.0, 1055.0, 1059.0, 1066.0]', 'true'),
('4', '1', '2021-01-06', '850.0', '[840.0, 846.0, 848.0, 849.0, 850.0, 850.0, 850.0, 850.0, 850.0, 850.0, 850.0, 850.0, 850.0, 850.0, 850.0, 851.0, 851.0, 851.0, 852.0, 853.0, 855.0, 859.0, 866.0]', 'true'),
('4', '1', '2021-01-05', '650.0', '[640.0, 646.0, 648.0, 649.0, 650.0, 650.0, 650.0, 650.0, 650.0, 650.0, 650.0, 650.0, 650.0, 650.0, 650.0, 651.0, 651.0, 651.0, 652.0, 653.0, 655.0, 659.0, 666.0]', 'true'),
('4', '1', '2021-01-04', '461.0', '[451.0, 457.0, 459.0, 460.0, 461.0, 461.0, 461.0, 461.0, 461.0, 461.0, 461.0, 461.0, 461.0, 461.0, 461.0, 462.0, 462.0, 462.0, 463.0, 464.0, 466.0, 470.0, 477.0]', 'true'),
('4', '1', '2021-01-03', '290.0', '[280.0, 286.0, 288.0, 289.0, 290.0, 290.0, 290.0, 290.0, 290.0, 290.0, 290.0, 290.0, 290.0, 290.0, 290.0, 291.0, 291.0, 291.0, 292.0, 293.0, 295.0, 299.0, 306.0]', 'true'),
('4', '1', '2021-01-02', '124.0', '[114.0, 120.0, 122.0, 123.0, 124.0, 124.0, 124.0, 124.0, 124.0, 124.0, 124.0, 124.0, 124.0, 124.0, 124.0, 125.0, 125.0, 125.0, 126.0, 127.0, 129.0, 133.0, 140.0]', 'true');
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
('1', 'towns', 'backtest', '1', '2021-01-16', '2021-01-01', 'true', NULL, '[baseline, ensemble]', '1.0.0+48f80b23', 'true', '0'),
('2', 'towns', 'backtest', '1', '2021-01-16', '2021-01-08', 'true', NULL, '[baseline, ensemble]', '1.0.0+48f80b23', 'true', '0'),
('3', 'towns', 'live', '1', '2021-01-16', '2021-01-15', 'false', NULL, '[baseline, ensemble]', '1.0.0+48f80b23', 'false', '0'),
('4', 'towns', 'live', '2', '2021-01-23', '2021-01-22', 'false', NULL, '[baseline, ensemble]', '1.0.0+48f80b23', 'false', '0');
CREATE TABLE record.runs(run_id INTEGER NOT NULL, command VARCHAR NOT NULL, started_at TIMESTAMP NOT NULL, finished_at TIMESTAMP, status VARCHAR NOT NULL, message VARCHAR);
INSERT INTO record.runs VALUES
('1', 'refresh', '2026-12-20 07:15:29.759913', '2026-12-20 07:15:47.194841', 'ok', NULL),
('2', 'refresh', '2026-12-20 07:15:47.758106', '2026-12-20 07:15:52.526327', 'ok', NULL),
('3', 'load', '2026-12-20 07:15:53.796073', '2026-12-20 07:15:54.232172', 'ok', NULL),
('4', 'load', '2026-12-20 07:15:55.078312', '2026-12-20 07:15:57.327142', 'failed', 'towns: The release of 2021-01-02 was refused, and nothing was stored. 01 has cases for 2021-01-03, which is after the release date, 2021-01-02. 01 has cases for 2021-01-04, which is after the release date, 2021-01-02. 01 has cases for 2021-01-05, which is after the release date, 2021-01-02. There are 17 more like these. Correct the dates, or give the day the file was obtained with --as-of.');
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
('towns', 'cases', '2', '1.0.0+48f80b23', '3.2', '1.9', 'influenza: generation time from a US study of 2021 to 2023 (PMC11370535); sd assumed');
CREATE TABLE record.trends(series_id INTEGER NOT NULL, date DATE NOT NULL, growth DOUBLE NOT NULL, growth_lower DOUBLE NOT NULL, growth_upper DOUBLE NOT NULL, chance_rising DOUBLE NOT NULL, rt DOUBLE, rt_lower DOUBLE, rt_upper DOUBLE);
INSERT INTO record.trends VALUES
('1', '2021-01-08', '0.2192', '0.0418', '0.3966', '0.9923', '1.0997', '0.9781', '1.2363'),
('1', '2021-01-09', '0.2209', '0.0612', '0.3806', '0.9967', '1.1014', '0.9854', '1.231'),
('1', '2021-01-10', '0.2217', '0.0798', '0.3637', '0.9989', '1.1027', '0.9924', '1.2253'),
('1', '2021-01-11', '0.2215', '0.0973', '0.3457', '0.9998', '1.1036', '0.999', '1.2191'),
('1', '2021-01-12', '0.2204', '0.1139', '0.3269', '1.0', '1.104', '1.0052', '1.2124'),
('1', '2021-01-13', '0.2185', '0.1185', '0.3185', '1.0', '1.1039', '1.0086', '1.2083'),
('1', '2021-01-14', '0.2158', '0.1223', '0.3094', '1.0', '1.1035', '1.0116', '1.2037'),
('1', '2021-01-15', '0.2124', '0.1254', '0.2995', '1.0', '1.1026', '1.0143', '1.1987'),
('1', '2021-01-16', '0.2083', '0.1149', '0.3018', '1.0', '1.1014', '1.0139', '1.1964'),
('1', '2021-01-17', '0.2036', '0.1037', '0.3035', '1.0', '1.0998', '1.0132', '1.1938'),
('1', '2021-01-18', '0.1981', '0.0918', '0.3045', '0.9999', '1.0979', '1.0122', '1.1908'),
('1', '2021-01-19', '0.1921', '0.0709', '0.3134', '0.999', '1.0956', '1.0085', '1.1902'),
('1', '2021-01-20', '0.1857', '0.0495', '0.3219', '0.9962', '1.093', '1.0046', '1.1893'),
('1', '2021-01-21', '0.1789', '0.0237', '0.3342', '0.988', '1.0902', '0.9986', '1.1903'),
('1', '2021-01-22', '0.1719', '-0.0025', '0.3462', '0.9733', '1.0872', '0.9924', '1.191');
