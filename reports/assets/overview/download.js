// A target's table of regions as CSV: every row, whatever the search, and a column for each fact.
"use strict";

const toSixDigits = (value) => value && Number(value.toPrecision(6));

function forecastFields(index, data, terms) {
  const [name, of] = [`forecast_${index + 1}`, (row) => row.ahead?.[index]];
  return {
    [`${name}_date`]: (row) => of(row) && isoDay(terms.after(dayNumber(data.end), index + 1)),
    [`${name}_median`]: (row) => of(row)?.[0],
    [`${name}_lower_95`]: (row) => of(row)?.[1],
    [`${name}_upper_95`]: (row) => of(row)?.[2],
  };
}

function saveRegions(data, terms) {
  const forecasts = Array.from({ length: data.horizon }, (_, index) => forecastFields(index, data, terms));
  const fields = {
    source: () => data.source,
    target: () => data.target,
    region: (row) => row.code,
    name: (row) => row.name,
    level: (row) => row.level,
    contains_the_others: (row) => Boolean(row.whole),
    population: (row) => row.population,
    is_reporting: (row) => !row.silent,
    date: (row) => (row.silent ? row.end : (row.end ?? data.end)),
    reported: (row) => row.reported,
    is_incomplete: (row) => (row.silent ? null : Boolean(row.incomplete)),
    nowcast: (row) => (isNowcast(row) ? row.weeks.at(-1) : null),
    per_100k: (row) => toSixDigits(perHeadOf(row)),
    trend: (row) => row.trend,
    change: (row) => row.change,
    intensity: (row) => row.intensity,
    season_total: (row) => row.season_total,
    alerts: (row) => row.alerts?.join("; "),
    model: (row) => (row.ahead?.some(Boolean) ? (row.model ?? data.model) : null),
    ...Object.assign({}, ...forecasts),
    average_miss: (row) => row.miss,
    relative_wis: (row) => row.relative_wis,
  };
  const lines = data.rows.map((row) => Object.values(fields).map((field) => field(row)));
  saveCsv(data.file, Object.keys(fields), lines, data.generated);
}
