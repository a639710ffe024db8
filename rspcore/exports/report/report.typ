// A report on A4 pages, from the document that pdf.py hands over. report.css gives the web page the same look.

#let report = json(bytes(sys.inputs.document))
#let sans = json(bytes(sys.inputs.fonts))
#let (ink, muted, rule) = (rgb("#1c2330"), rgb("#5d6675"), rgb("#d5d9e0"))
#let (accent, red, blue) = (rgb("#14508f"), rgb("#a3261b"), rgb("#1d5fa3"))

#set document(title: report.title, date: none)
#set text(font: ("Libertinus Serif", ..sans), size: 10.5pt, fill: ink, lang: "en", ligatures: false)
#set par(leading: 0.56em, spacing: 1.05em)
#set list(indent: 1pt, body-indent: 7pt, spacing: 0.7em)
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 18mm, bottom: 20mm),
  footer: context {
    set text(font: sans, size: 7pt, fill: muted)
    let (here, last) = (counter(page).get().first(), counter(page).final().first())
    grid(columns: (1fr, auto), gutter: 12pt, report.place, [Page #here of #last])
  },
)
#show heading: set text(font: sans)
#show heading.where(level: 1): set text(size: 11.5pt, fill: accent)
#show heading.where(level: 1): set block(above: 18pt, below: 9pt)
#show heading.where(level: 2): set text(size: 8.5pt)
#show heading.where(level: 2): set block(above: 13pt, below: 7pt)
// A word that is too long for a line, such as a file's name, may break anywhere.
#show regex("\S{36,}"): word => word.text.clusters().map(box).join()

#let words(part) = {
  if part.tone == "heading" {
    heading(level: 2, part.text)
  } else if part.tone == "lead" {
    block(sticky: true, par(text(size: 13pt, weight: "semibold", part.text)))
  } else if part.tone == "small" {
    par(text(size: 9pt, fill: muted, part.text))
  } else {
    par(part.text)
  }
}

#let items(part) = {
  if part.tone == "warning" {
    let edge = (left: 2pt + rgb("#c98a00"))
    block(width: 100%, fill: rgb("#fdf6e5"), stroke: edge, inset: 9pt, list(..part.texts))
  } else {
    list(..part.texts)
  }
}

#let cell(part) = {
  if part.tone == "badge" {
    let number = align(center + horizon, text(size: 6.5pt, weight: "bold", part.text))
    box(width: 12pt, height: 12pt, radius: 6pt, stroke: 0.6pt + ink, outset: 0pt, number)
  } else {
    let fill = (red: red, blue: blue).at(part.tone, default: ink)
    text(fill: fill, weight: if part.tone == "plain" { "regular" } else { "bold" }, part.text)
  }
  if part.detail != "" {
    linebreak()
    text(size: 7pt, fill: muted, part.detail)
  }
}

#let figures(part) = {
  set text(font: sans, size: 8pt)
  set par(leading: 0.5em)
  let count = part.heads.len()
  // A long head, such as a plan's name, wraps and leaves the wide column its room.
  let head((k, words)) = context {
    let shown = text(size: 7.5pt, fill: muted, words)
    let most = 280pt / calc.max(count - part.wide - 1, 2)
    if k > part.wide { box(width: calc.min(calc.max(measure(shown).width + 1pt, 44pt), most), shown) } else { shown }
  }
  block(breakable: part.rows.len() > 12, table(
    columns: range(count).map(k => if k == part.wide { 1fr } else { auto }),
    align: (x, y) => (if x > part.wide { right } else { left }) + (if y == 0 { bottom } else { horizon }),
    inset: (x, y) => (left: if x == 0 { 0pt } else if x > part.wide { 16pt } else { 7pt }, right: 0pt, y: 4pt),
    stroke: (x, y) => (bottom: if y == 0 { 0.6pt + muted } else { 0.4pt + rule }),
    table.header(..part.heads.enumerate().map(head)),
    ..part.rows.flatten().map(cell),
  ))
}

#let picture(part, ..size) = image(bytes(part.svg), format: "svg", alt: part.words, ..size)

#let map(part) = block(breakable: false, above: 12pt, {
  let framed = block(below: 6pt, grid(
    columns: (1fr,) * part.columns,
    gutter: 6pt,
    align: bottom,
    ..part.pictures.map(each => {
      if each.heading != "" { block(below: 5pt, text(font: sans, size: 8.5pt, weight: "bold", each.heading)) }
      block(stroke: 0.5pt + rule, inset: 1pt, picture(each, width: 100%))
    }),
  ))
  let caption = block(above: 5pt, text(size: 9pt, fill: muted, part.caption))
  if part.share < 1 {
    let side = stack(spacing: 6pt, ..part.legend.map(each => picture(each, width: 5.3cm)), caption)
    grid(columns: (100% * part.share, 1fr), column-gutter: 12pt, framed, side)
  } else {
    framed
    grid(columns: (1fr, 1fr), column-gutter: 14pt, ..part.legend.map(each => picture(each, width: 100%)))
    caption
  }
})

#let command(part) = block(width: 100%, fill: rgb("#f2f4f7"), inset: 8pt, {
  set text(font: ("DejaVu Sans Mono", ..sans), size: 7.5pt)
  part.lines.join(linebreak())
})

#let setters = (Text: words, Items: items, Table: figures, Map: map, Command: command)
#let blocks(parts) = for part in parts { setters.at(part.kind)(part) }

#block(below: 11pt, {
  set par(leading: 0.45em)
  text(font: sans, size: if report.title.len() > 90 { 14pt } else { 18pt }, weight: "bold", report.title)
})
#blocks(report.opening)
#for section in report.sections {
  // The method stays on one page with its command, unless that is long.
  let last = section.blocks.last()
  block(width: 100%, above: 18pt, breakable: last.kind != "Command" or last.lines.len() > 12, {
    heading(level: 1, section.heading)
    blocks(section.blocks)
  })
}
