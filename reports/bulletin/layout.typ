// The bulletin's two pages. Python gives every sentence and figure, and tries again with less when a page is full.
#let data = json(bytes(sys.inputs.content))

#let (ink, muted, rule) = (rgb("#1c232a"), rgb("#56616b"), rgb("#cfd5da"))
#let (blue, red, amber) = (rgb("#0072b2"), rgb("#b2182b"), rgb("#fff3d1"))
#let (last-year, other-years) = (rgb("#b06a1c"), rgb("#a9b1b8"))
#let band-colours = ("low": rgb("#fffcec"), "medium": rgb("#fff3d6"), "high": rgb("#fde5cf"), "very high": rgb("#f8d5d0"))
#let (least-chart, most-chart) = (44mm, 120mm)

#let small(body) = text(7.5pt, fill: muted, body)
#let said(runs) = runs.map(((words, is-bold)) => if is-bold { strong(words) } else { words }).join()

#set document(title: data.kicker + ": " + data.title)
#set text(9.5pt, font: ("FiraGO", "Noto Sans CJK SC"), fill: ink, lang: "en")
#set par(leading: 0.55em, spacing: 0.9em)
#set page(data.paper, margin: (x: 17mm, top: 15mm, bottom: 17mm), footer: context small[
  #data.title · #data.date #h(1fr) Made with casecast · #counter(page).display() of 2
])
#show heading.where(level: 1): set text(22pt)
#show heading.where(level: 2): it => block(
  width: 100%, above: 1.3em, below: 0.75em, inset: (bottom: 4pt), stroke: (bottom: 0.6pt + rule), text(11.5pt, fill: blue, it.body),
)

// Charts

#let at((x, y)) = (x * 100%, (1 - y) * 100%)
#let trace(points, stroke) = if points.len() > 1 {
  place(curve(stroke: stroke, curve.move(at(points.first())), ..points.slice(1).map(point => curve.line(at(point)))))
} else if points.len() == 1 {
  let (x, y) = at(points.first())
  place(dx: x - 1pt, dy: y - 1pt, circle(radius: 1pt, fill: stroke.paint))
}
#let area(lower, upper, fill) = place(polygon(fill: fill, ..(lower + upper.rev()).map(at)))
#let slab(x, width, low, high, ..style) = place(
  dx: x * 100%, dy: (1 - calc.max(low, high)) * 100%, rect(width: width * 100%, height: calc.abs(high - low) * 100%, ..style),
)
#let pen(paint, thickness, dash: none) = stroke(paint: paint, thickness: thickness, dash: dash, join: "round")
#let pens = (
  reported: pen(ink, 1.6pt), nowcast: pen(ink, 1.3pt, dash: "densely-dotted"), forecast: pen(blue, 1.6pt),
  last-year: pen(last-year, 0.9pt), other-years: pen(other-years, 0.6pt),
)

#let plot(chart) = {
  for band in chart.bands { slab(0, 1, band.low, band.high, fill: band-colours.at(band.level)) }
  for (y, _) in chart.y_ticks { trace(((0, y), (1, y)), pen(rule, 0.3pt)) }
  for band in chart.bands.filter(band => band.is_named) {
    let name = box(fill: band-colours.at(band.level), inset: 1pt, text(6.5pt, fill: muted, band.level + " intensity"))
    place(right, dx: -1pt, dy: (1 - band.high) * 100% + 1pt, name)
  }
  for (ago, year) in chart.earlier.enumerate().rev() {
    for run in year.runs { trace(run, if ago == 0 { pens.last-year } else { pens.other-years }) }
  }
  if chart.forecast != none {
    area(chart.forecast.lower_95, chart.forecast.upper_95, blue.transparentize(82%))
    area(chart.forecast.lower_50, chart.forecast.upper_50, blue.transparentize(70%))
    trace(chart.forecast.median, pens.forecast)
  }
  if chart.bar_width == none {
    for run in chart.reported { trace(run, pens.reported) }
    trace(chart.nowcast, pens.nowcast)
  } else {
    let width = 0.86 * chart.bar_width
    for (x, y) in chart.nowcast { slab(x - width / 2, width, chart.zero, y, fill: rule) }
    for (x, y) in chart.reported.sum(default: ()) { slab(x - width / 2, width, chart.zero, y, fill: muted) }
  }
}

// An earlier year is named at its peak, the highest first, unless another name or this year's line is in the way.
#let year-names(chart, size) = {
  let spot((x, y)) = (calc.clamp(x, 0.06, 0.94) * size.width, (1 - y) * size.height)
  let (taken, this-year) = ((), chart.reported.sum(default: ()).map(spot))
  for year in chart.earlier.slice(calc.min(1, chart.earlier.len())).sorted(key: year => -year.peak.at(1)) {
    let (x, y) = spot(year.peak)
    let is-clear(others, across, up) = others.all(((a, b)) => calc.abs(a - x) > across or calc.abs(b - y) > up)
    let is-in-view = 0.15 < year.peak.at(1) and year.peak.at(1) <= 1
    if is-in-view and is-clear(taken, 28pt, 8pt) and is-clear(this-year, 14pt, 14pt) {
      taken.push((x, y))
      place(dx: x - 20pt, dy: y - 7pt, box(width: 40pt, align(center, text(6.5pt, fill: muted, year.name))))
    }
  }
}

#let axes(chart) = layout(size => {
  let gutter = calc.max(..chart.y_ticks.map(((_, label)) => measure(small(label)).width)) + 4pt
  let (width, height) = (size.width - gutter, size.height - 21pt)
  for (y, label) in chart.y_ticks {
    place(dy: (1 - y) * height - 2.5pt, box(width: gutter - 4pt, align(right, small(label))))
  }
  let every = calc.max(1, calc.ceil(chart.x_ticks.len() * 21pt / width))
  let year = none
  for (x, label) in chart.x_ticks.chunks(every).map(array.first) {
    let (month, its-year) = label.split(" ")
    place(dx: gutter + x * width, dy: height, line(angle: 90deg, length: 2.5pt, stroke: 0.4pt + muted))
    let words = if its-year == year { month } else [#month \ #its-year]
    place(dx: gutter + x * width - 15pt, dy: height + 4.5pt, box(width: 30pt, align(center, small(par(leading: 2.5pt, words)))))
    year = its-year
  }
  place(dx: gutter, box(width: width, height: height, clip: true, plot(chart)))
  place(dx: gutter, box(width: width, height: height, stroke: (bottom: 0.5pt + muted), year-names(chart, (width: width, height: height))))
})

#let key(sample, label) = box[#box(baseline: -0.5pt, height: 5pt, align(horizon, sample)) #small(label)]
#let line-key(stroke, label) = key(line(length: 11pt, stroke: stroke), label)
#let fill-key(fill, label, ..style) = key(rect(width: 9pt, height: 6pt, fill: fill, ..style), label)

#let chart-legend(chart) = {
  let has-bars = chart.bar_width != none
  let keys = (if has-bars { fill-key(muted, chart.name) } else { line-key(pens.reported, chart.name) },)
  let awaited = "With late reports"
  if chart.nowcast != () { keys.push(if has-bars { fill-key(rule, awaited) } else { line-key(pens.nowcast, awaited) }) }
  if chart.forecast != none { keys += (line-key(pens.forecast, "Forecast"), fill-key(blue.lighten(75%), "50% and 95% range")) }
  if chart.earlier != () { keys.push(line-key(pens.last-year, chart.earlier.first().name)) }
  if chart.earlier.len() > 1 { keys.push(line-key(pens.other-years, "Earlier years")) }
  if chart.is_cut { keys.push(box(small[Some figures run off the top])) }
  keys.join(h(7pt))
}

#let chart-row(charts) = grid(
  columns: charts.map(_ => 1fr), rows: (auto, 1fr, auto, auto), column-gutter: 6mm, row-gutter: (10pt, 2pt, 7pt),
  ..charts.map(chart => [#strong(chart.unit)#if chart.where != none [ · #chart.where]]),
  ..charts.map(axes),
  ..charts.map(chart-legend),
  ..charts.map(chart => text(8.5pt, said(chart.caption))),
)

// Tables and maps

#let cell(words) = {
  let colour = if words.starts-with("▲") { red } else if words.starts-with("▼") { blue } else { ink }
  if words.ends-with(" !") [#words.slice(0, -2) #text(fill: red, strong("!"))] else { text(fill: colour, words) }
}

// A wide table has room for a bar beside each name.
#let figures(shown, is-wide: true) = {
  set text(8pt, number-width: "tabular")
  let has-bars = is-wide and shown.bars != none
  let bar(share) = align(left + horizon, rect(width: share * 100%, height: 5pt, fill: blue.lighten(55%)))
  let with-bar(row, drawn) = if has-bars { (row.first(), drawn, ..row.slice(1)) } else { row }
  let gap = if is-wide { 100pt / shown.headings.len() } else { 8pt }
  table(
    columns: with-bar((if has-bars { auto } else { 1fr }, ..shown.headings.slice(1).map(_ => auto)), 1fr),
    align: (x, y) => (if x == 0 { left } else { right }) + (if y == 0 { bottom } else { top }),
    inset: (x, _) => (left: if x == 0 { 0pt } else { gap }, right: 0pt, y: 3.2pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.6pt + muted } else { 0.3pt + rule }),
    table.header(..with-bar(shown.headings.map(small), [])),
    ..shown.rows.enumerate().map(((place, row)) => with-bar(row.map(cell), if has-bars { bar(shown.bars.at(place)) })).flatten(),
  )
  if shown.note != none { block(above: 5pt, small(shown.note)) }
}

#let map-legend(shown) = shown.legend.map(((colour, label)) => fill-key(rgb(colour), label, stroke: 0.3pt + muted))
#let picture(shown, ..size) = image(bytes(shown.svg), format: "svg", fit: "contain", alt: shown.caption, ..size)

#let place-part(part) = {
  heading(level: 2, part.title)
  let shown = part.map
  if shown == none {
    figures(part.table)
  } else if part.table == none or (data.places.len() == 1 and data.targets == none) {
    let width = calc.min(134mm, (if shown.aspect > 1.2 { 80mm } else { 105mm }) * shown.aspect)
    let beside = stack(spacing: 5pt, block(inset: (bottom: 4pt), small(shown.caption)), ..map-legend(shown))
    grid(columns: (1fr, 38mm), column-gutter: 4mm, align: (center, bottom), picture(shown, width: width), beside)
    if part.table != none { figures(part.table) }
  } else {
    let width = calc.min(64mm, 62mm * shown.aspect)
    let below = [#small(shown.caption) \ #map-legend(shown).join(h(5pt))]
    grid(columns: (width, 1fr), column-gutter: 5mm, stack(spacing: 5pt, picture(shown, width: width), below), figures(part.table, is-wide: false))
  }
}

// The pages

#let labelled(items) = for (label, runs) in items {
  block(spacing: 1em)[#if label != none { text(fill: blue, strong(label + ". ")) }#said(runs)]
}

#let opening = {
  grid(columns: (1fr, auto), text(fill: blue, strong(upper(data.kicker))), strong(data.date))
  block(above: 9pt, below: 9pt, heading(level: 1, data.title))
  text(11pt, fill: muted, data.subtitle)
  if data.notice != none { block(width: 100%, fill: amber, inset: 6pt, radius: 2pt, data.notice) }
  heading(level: 2)[Key messages]
  text(10pt, labelled(data.messages))
  if data.more != none { small(data.more) }
  heading(level: 2)[Alerts and signals]
  if data.news.items != () { list(marker: text(fill: red, strong("!")), spacing: 0.7em, ..data.news.items.map(said)) }
  if data.news.note != none { par(data.news.note) }
  if data.charts != () {
    let past = if data.charts.any(chart => chart.earlier != ()) [Against earlier years] else [The course so far]
    heading(level: 2, past + if data.charts.any(chart => chart.forecast != none) [, and the outlook])
  }
}

#let closing = {
  if data.targets != none {
    heading(level: 2)[At a glance]
    figures(data.targets)
  }
  data.places.map(place-part).join()
  heading(level: 2)[How the last forecast turned out]
  if data.last_time == () [No recent forecast can be set against an outcome yet.] else { labelled(data.last_time) }
}

#let small-print = block(width: 100%, inset: (top: 5pt), stroke: (top: 0.6pt + rule), small[
  “Very likely” is the 95% range, which should hold the outcome 19 times in 20. ≈ marks an estimate that allows for late reports.
  ▲ and ▼ give a clear trend’s change in one period. Intensity sets a figure against that place’s own earlier seasons.
  A signal is a figure far above the usual, and calls for a closer look; an alert is a line that this office has set. \
  #data.credit \
  #data.places.filter(part => part.map != none).map(part => part.map.credit).dedup().join(" ")
])

#layout(size => {
  let room = size.height - measure(opening, width: size.width).height - 12pt
  let words = 24mm // above and below a chart
  let count = data.charts.len()
  let rows = if count == 0 { () } else if count == 3 { (data.charts.slice(0, 1), data.charts.slice(1)) }
    else if count == 2 and room >= 2 * (least-chart + words) { data.charts.chunks(1) } else { (data.charts,) }
  assert(room >= rows.len() * (least-chart + words), message: "page 1 is full")
  opening
  let height = calc.min(most-chart + words, (room - 12pt * (rows.len() - 1)) / calc.max(1, rows.len()))
  stack(spacing: 12pt, ..rows.map(row => block(height: height, chart-row(row))))
})
#pagebreak()
#layout(size => {
  let height = measure(closing, width: size.width).height + measure(small-print, width: size.width).height
  assert(height + 10pt <= size.height, message: "page 2 is full")
  block(height: size.height, { closing; place(bottom, small-print) })
})
