// A series' published rows, and what follows from them.
"use strict";

// Undoes the packing in pages/region.py.
function unpackRows({ steps, new: counts, gains }) {
  let [day, total] = [0, 0];
  return steps.map((step, index) => {
    day += step;
    total += (counts[index] ?? 0) + (gains[index] ?? 0);
    return { day, count: counts[index], total: gains[index] === null ? null : Math.round(100 * total) / 100 };
  });
}

// Pairs of a day and the count of the seven days up to it. A null breaks the line where weeks have no report.
function weeklyPoints(rows) {
  const counted = rows.filter((row) => row.count != null);
  const isDaily = rows.length > 1 && rows[1].day - rows[0].day < 7;
  const points = [];
  for (const [index, { day }] of counted.entries()) {
    if (isDaily && day - rows[0].day < 6) continue;
    let sum = 0;
    for (let back = index; back >= 0 && counted[back].day > day - 7; back--) sum += counted[back].count;
    if (points.length && day - points.at(-1)[0] > 7) points.push([day - 1, null]);
    points.push([day, sum]);
  }
  return points;
}

// In percent on seven days before. Weeks under ten would make it all noise.
function growthPoints(weekly) {
  const byDay = new Map(weekly);
  return weekly.map(([day, value]) => {
    const before = byDay.get(day - 7);
    return [day, value != null && value >= 0 && before >= 10 ? 100 * (value / before - 1) : null];
  });
}
