// The epidemic curve on a region's page: what it is stacked by, its days, and its download.
"use strict";

const MOST_DAYS = 13 * 7; // a longer outbreak is drawn by the week alone
const LEAD_IN_DAYS = 7; // empty days before the first case show that it was the first

const groupsOf = ({ stacks }) => (stacks.find(([header]) => header === chosen("stack")) ?? stacks[0])?.[1] ?? [];
const casesIn = (bins) => bins.reduce((sum, bin) => sum + bin.count, 0);

// The days of a young outbreak: one that began within `MOST_DAYS`, with no case for as long before that.
// One case is no outbreak.
function outbreakDays(rows, terms) {
  if (terms.rows !== "day") return [];
  const days = binsOf(rows, terms, 1);
  const first = days.find((bin) => bin.count && bin.day > days.at(-1).day - 2 * MOST_DAYS);
  if (!first || first.day <= days.at(-1).day - MOST_DAYS) return [];
  const shown = days.filter(({ day }) => day >= first.day - LEAD_IN_DAYS);
  return casesIn(shown) > 1 ? shown : [];
}

// The bars of a series, by week or month and by day. A page's history may start in mid-week.
function curveBins(rows, isCut, terms) {
  const bins = binsOf(rows, terms);
  const isShort = isCut && terms.rows === "day" && bins[0]?.day - 6 < rows[0]?.day;
  return { bins: bins.slice(isShort ? 1 : 0), days: outbreakDays(rows, terms) };
}

// The weeks of a young outbreak would only repeat its days, unless they have earlier cases or something beside them.
function weeksRepeatDays({ bins, days, incomplete, lead, rules, usual }) {
  const hasMore = lead || incomplete.nowcasts.length || rules.length || usual.length || casesIn(bins) > casesIn(days);
  return days.length > 0 && !hasMore;
}

function drawDays(series) {
  const [section, { days, incomplete, terms }] = [one("#days"), series];
  section.hidden = !days.length;
  if (section.hidden) return;
  const curve = dailyCurve(days, groupsOf(series), incomplete);
  const since = longDay(days.find((bin) => bin.count).day);
  one("h2", section).textContent = `${heading(terms.label)} by day: ${count(casesIn(days))} since ${since}`;
  one(".note", section).hidden = !curve.legend.some((entry) => entry.style === "hatched");
  drawChart(section, {
    ...curve,
    description: `Epidemic curve of ${terms.label} by day`,
    y_label: `${terms.label} a day`,
    x_range: [days[0].day - 1, days.at(-1).day + 1].map(isoDay),
    least: terms.least,
    stacked: true,
  });
}

// The bars by week or month, as a header and rows.
function curveTable(series) {
  const groups = groupsOf(series);
  const header = ["date", "reported", ...groups.map(([label]) => label), "nowcast", "lower_95", "upper_95"];
  const rows = series.bins.map((bin) => {
    const { median, lower95, upper95 } = series.incomplete.nowcasts.find((each) => each.day === bin.day) ?? {};
    return [isoDay(bin.day), bin.count, ...groups.map(([, , counts]) => sumIn(bin, counts)), median, lower95, upper95];
  });
  return [header, rows];
}
