#let brief = json(bytes(sys.inputs.brief))
#let ink = rgb("#123f66")
#let grey = rgb("#555555")

#set document(title: brief.topic, date: none)
#set text(font: "DejaVu Sans", size: 10pt, lang: "en", ligatures: false)
#set par(leading: 0.6em)
#set page(
  paper: "a4",
  margin: (x: 1.8cm, top: 1.7cm, bottom: 2.3cm),
  footer: context text(size: 7.5pt, fill: grey, grid(
    columns: (1fr, auto), gutter: 1.5em, brief.footer, counter(page).display("1/1", both: true),
  )),
)
#show heading: set text(fill: ink)
#show heading.where(level: 1): set text(size: 17pt)
#show heading.where(level: 2): set text(size: 11.5pt)

#let notice(body, colour) = block(
  width: 100%, inset: 8pt, fill: colour.lighten(90%), stroke: (left: 3pt + colour), strong(body),
)
// A cell's second line is its range.
#let cell(body) = {
  let lines = body.split("\n")
  lines.first()
  for line in lines.slice(1) { linebreak(); text(size: 7pt, fill: grey, line) }
}

#text(fill: grey)[Kenya HIV brief: #brief.topic]
#if brief.warning != "" { notice(brief.warning, rgb("#a31515")) }
#heading(level: 1, brief.headline)
#v(0.8em)
#if brief.caveat != "" { notice(brief.caveat, rgb("#c26a00")) }

#enum(spacing: 1.1em, ..brief.messages.map(((lead, rest)) => [#strong(lead) #rest]))
#v(0.8em)
// The chart shrinks to what is left of the page, so that longer messages do not add a page.
#if brief.scenarios.len() > 0 {
  let chart = image.with(bytes(sys.inputs.chart), format: "svg", alt: "Change in infections for each option")
  let note = block(above: 0pt, inset: (top: 8pt), text(size: 7.5pt, fill: grey, brief.at("chart_note", default: "")))
  block(height: 1fr, width: 100%, layout(space => {
    let room = space.height - measure(note, width: space.width).height
    let height = calc.min(room, measure(chart(width: space.width)).height)
    block(below: 0pt, chart(width: space.width, height: height, fit: "contain"))
    note
  }))
}

#pagebreak(weak: true)
#for (index, part) in brief.tables.enumerate() {
  heading(level: 2, if index == 0 [The options] else [The best use of a budget])
  let wide = part.at("wide_column", default: 0)
  set text(size: 8pt)
  set par(leading: 0.45em)
  table(
    columns: range(part.headings.len()).map(column => if column == wide { 1fr } else { auto }),
    align: (column, _) => horizon + if column <= wide { left } else { right },
    stroke: (_, row) => (bottom: if row == 0 { 1pt + ink } else { 0.4pt + luma(200) }),
    inset: (x: 5pt, y: 3.5pt),
    table.header(..part.headings.map(name => strong(box(width: if name.len() > 16 { 2.8cm } else { auto }, name)))),
    ..part.rows.flatten().map(cell),
  )
  text(size: 7.5pt, fill: grey, part.caption)
}
#if brief.rests_on.len() > 0 {
  heading(level: 2)[What this rests on]
  set text(size: 9pt)
  list(spacing: 0.8em, ..brief.rests_on)
}
