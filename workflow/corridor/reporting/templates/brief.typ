#let brief = json(bytes(sys.inputs.brief))
#let ink = rgb("#123f66")
#let grey = rgb("#555555")

#set document(title: brief.topic, date: none)
#set text(font: "DejaVu Sans", size: 9.3pt, lang: "en", ligatures: false)
#set par(leading: 0.58em, spacing: 0.95em)
#set page(
  paper: "a4",
  margin: (x: 2cm, top: 1.8cm, bottom: 2.1cm),
  footer: context text(size: 7pt, fill: grey, grid(
    columns: (1fr, auto), gutter: 1.5em, brief.footer, counter(page).display("1/1", both: true),
  )),
)
#show heading: set text(fill: ink)
#show heading.where(level: 1): set text(size: 20pt)
#show heading.where(level: 1): set par(leading: 0.45em)
#show heading.where(level: 2): set text(size: 11.5pt)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)

#let caption(words) = block(above: 5pt, text(size: 7.5pt, fill: grey, words))

// A paragraph's later lines are a list.
#let with-list(words) = {
  let (first, ..items) = words.split("\n\u{2022} ")
  first
  if items != () { list(tight: true, ..items) }
}
// A cell's second line is its range.
#let cell(body) = {
  let lines = body.split("\n")
  lines.first()
  for line in lines.slice(1) { linebreak(); text(size: 6.8pt, fill: grey, line) }
}
#let shown(part) = if type(part) == str { block(with-list(part)) } else if "path" in part {
  block(breakable: false, {
    align(center, image(part.path, alt: part.alt, width: part.width_cm * 1cm))
    caption(part.caption)
  })
} else {
  let wide = part.wide_column
  set text(size: 7.8pt)
  set par(leading: 0.45em)
  block(breakable: part.rows.len() > 9, {
    table(
      columns: range(part.headings.len()).map(column => if column == wide { 1fr } else { auto }),
      align: (column, _) => horizon + if column <= wide { left } else { right },
      stroke: (_, row) => (bottom: if row == 0 { 1pt + ink } else { 0.4pt + luma(200) }),
      inset: (x: 4.5pt, y: 3pt),
      table.header(..part.headings.map(name => strong(box(width: if name.len() > 13 { 2cm } else { auto }, name)))),
      ..part.rows.flatten().map(cell),
    )
    caption(part.caption)
  })
}

#text(fill: grey)[Kenya HIV brief: #brief.topic]
#if brief.warning != "" {
  let red = rgb("#a31515")
  block(width: 100%, inset: 7pt, fill: red.lighten(90%), stroke: (left: 3pt + red), strong(brief.warning))
}
#heading(level: 1, brief.headline)
#v(1em)
#if brief.key_figures != () {
  block(width: 100%, inset: 11pt, fill: ink.lighten(93%), grid(
    columns: brief.key_figures.map(_ => 1fr), column-gutter: 14pt, row-gutter: 8pt,
    ..brief.key_figures.map(own => text(size: 15pt, weight: "bold", fill: ink, own.first())),
    ..brief.key_figures.map(own => text(size: 9pt, own.last())),
  ))
}
#v(0.6em)
#grid(
  columns: (3.3cm, 1fr), column-gutter: 10pt, row-gutter: 1.5em,
  ..brief.messages.map(((lead, rest)) => (
    text(size: 10.5pt, fill: ink, weight: "bold", lead), text(size: 10.5pt, with-list(rest)),
  )).flatten(),
)
#v(1.4em)

// The chart shrinks to what is left of the page, so that longer messages do not add a page.
#if brief.chart != none {
  let chart = image.with(brief.chart.path, alt: brief.chart.alt)
  let note = caption(brief.chart.caption)
  block(height: 1fr, width: 100%, layout(space => {
    let room = space.height - measure(note, width: space.width).height - 6pt
    let width = calc.min(space.width, brief.chart.width_cm * 1cm)
    let height = calc.min(room, measure(chart(width: width)).height)
    block(below: 0pt, chart(width: space.width, height: height, fit: "contain"))
    note
  }))
}

#pagebreak(weak: true)
#for section in brief.sections {
  heading(level: 2, section.heading)
  for part in section.parts { shown(part) }
}
#block(width: 100%, inset: 7pt, fill: ink.lighten(93%), breakable: false, text(size: 8pt)[*Method.* #brief.method])
