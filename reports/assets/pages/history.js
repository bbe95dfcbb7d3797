// A series' published rows, and what follows from them.
"use strict";

// Undoes the packing in pages/region.py.
function unpackRows({ steps, new: counts, gains }, terms) {
  let [day, total] = [0, 0];
  return counts.map((count, index) => {
    day += steps[index] ?? steps.at(-1);
    total += (count ?? 0) + (gains[index] ?? 0);
    const hasTotal = terms.isCount && gains[index] !== null;
    return { day, count, total: hasTotal ? Math.round(100 * total) / 100 : null };
  });
}

// Pairs of a day and the count, or the mean, of the seven days or the month up to it.
// A null breaks the line where periods have no report.
function weeklyPoints(rows, terms) {
  const counted = rows.filter((row) => row.count != null);
  const isDaily = rows.length > 1 && rows[1].day - rows[0].day < 7;
  const points = [];
  for (const [index, { day }] of counted.entries()) {
    if (isDaily && day - rows[0].day < 6) continue;
    let [sum, back] = [0, index];
    for (; back >= 0 && counted[back].day > day - 7; back--) sum += counted[back].count;
    if (points.length && day > terms.after(points.at(-1)[0], 1)) points.push([day - 1, null]);
    points.push([day, terms.isCount ? sum : sum / (index - back)]);
  }
  return points;
}
