// The approval report. Every string comes from document.json and is placed as text; none is evaluated.
#let doc = json("document.json")
#let ink = rgb("#16405c")
#let faint = 0.3pt + luma(200)
#let inks = (good: rgb("#116644"), bad: rgb("#a82a00"), doubtful: rgb("#5c3d00"), quiet: luma(80))
#let fills = (good: rgb("#e6f4ec"), bad: rgb("#fbe7e0"), doubtful: rgb("#fdf3d8"), strong: luma(242), marked: rgb("#f1f0fa"))

// A long word may break after its punctuation but never within a number, or anywhere if it has none.
// Empty boxes add no character to the text.
#let (long-word, pieces) = (regex("\S{25}"), regex("(?:\d[.,]\d|[^\s./,·]){1,24}[./,·]*|[\s./,·]"))
#let wrapped(words) = if not words.contains(long-word) { words } else {
  for piece in words.matches(pieces) { piece.text; box() }
}
#let toned(words, tone) = {
  set text(fill: inks.at(tone, default: black), weight: if tone == "strong" { "bold" } else { "regular" })
  wrapped(words)
}
#let clipped(words, most) = {
  let letters = words.replace("\n", " ").clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { letters.join() }
}
#let cells(row, span) = {
  // A row is kept on one page, unless it might not fit on one.
  let long = row.cells.any(cell => cell.len() > 1500 or cell.split("\n").len() > 20)
  row.cells.enumerate(start: 1).map(((place, cell)) => table.cell(
    colspan: if place == row.cells.len() { span - place + 1 } else { 1 },
    fill: fills.at(row.tone, default: none),
    breakable: long,
    toned(cell, row.tone),
  ))
}
// No page begins or ends with one stray row: a column of no width binds the first three together, and the last three.
#let body(rows, span, lines) = for (index, row) in rows.enumerate() {
  let ends = if rows.len() < 6 { () } else { (0, rows.len() - 3).filter(at => lines.slice(at, count: 3).sum() < 15) }
  if index in ends { (table.cell(rowspan: 3, breakable: false, inset: 0pt)[],) }
  else if not ends.any(at => at < index and index < at + 3) { (table.cell(inset: 0pt)[],) }
  cells(row, span)
}
#let caption(word, number, words) = {
  text(size: 9pt)[*#word #number.step()#context number.display().* #wrapped(words)]
}
// Units such as MN·m/rad and counts such as 12 % are not split over lines.
#show regex("\[[^\s\]]{1,12}\]|\(\d+ %\)"): box
#let (tables, pictures) = (counter("tables"), counter("pictures"))

#let blocks = (
  Heading: it => heading(level: 2, wrapped(it.text)),
  Paragraph: it => par(toned(it.text, it.tone)),
  Bullets: it => {
    if it.title != "" { block(sticky: true, strong(wrapped(it.title))) }
    list(..it.items.map(wrapped))
  },
  Banner: it => block(width: 100%, inset: 9pt, fill: fills.at(it.tone), stroke: (left: 3pt + inks.at(it.tone)), {
    text(size: 14pt, weight: "bold", fill: inks.at(it.tone), it.title)
    linebreak()
    wrapped(it.text)
  }),
  TextTable: it => block(breakable: it.breakable, {
    if it.caption != "" { block(sticky: true, below: 5pt, caption("Table", tables, it.caption)) }
    set text(size: 8.5pt)
    let head = it.headings.map(words => table.cell(fill: rgb("#e4edf3"), align(bottom, strong(wrapped(words)))))
    table(
      columns: (0pt, ..it.widths.map(width => width * 1fr)),
      align: (left, ..it.numeric.map(numeric => if numeric { right } else { left })),
      ..if head != () { (table.header(table.cell(inset: 0pt)[], ..head),) },
      ..body(it.rows, it.widths.len(), it.lines),
    )
  }),
  Calculation: it => block(breakable: it.rows.len() > 16, {
    set text(size: 8.5pt)
    let title = table.cell(colspan: 3, fill: rgb("#e4edf3"), grid(
      columns: (3fr, 2fr),
      column-gutter: 8pt,
      align: (left, right),
      strong(wrapped(it.title)), wrapped(it.clause),
    ))
    table(
      columns: (0pt, 38fr, 17fr, 45fr),
      inset: (x: 4pt, y: 2.6pt),
      table.header(table.cell(inset: 0pt)[], title),
      ..body(it.rows, 3, it.rows.map(_ => 1)),
    )
  }),
  Picture: it => block(breakable: false, width: 100%, above: 12pt, below: 12pt, layout(room => {
    let full = image(it.file, width: room.width, alt: it.caption)
    align(center, if measure(full).height > 200mm { image(it.file, height: 200mm, alt: it.caption) } else { full })
    block(above: 4pt, caption("Figure", pictures, it.caption))
  })),
)

#set document(title: doc.title + ": " + doc.subject, date: none)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, lang: "en", ligatures: false, overhang: false)
#set par(leading: 0.55em, spacing: 0.9em)
#set table(stroke: (x: none, y: faint), inset: (x: 4pt, y: 3.2pt))
#set list(spacing: 0.7em)
#set heading(numbering: "1.1")
#show heading: set text(fill: ink)
#show heading.where(level: 1): set block(above: 20pt, below: 10pt)
#show heading.where(level: 2): set block(above: 14pt, below: 7pt)
#show outline.entry.where(level: 1): set text(weight: "bold")
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 22mm, bottom: 20mm),
  header: context if here().page() > 1 {
    text(size: 8pt, fill: luma(90))[#clipped(doc.subject, 85) #h(1fr) #doc.title]
  },
  footer: context text(size: 8pt, fill: luma(90))[
    #clipped(doc.footer, 110) #h(1fr) Page #here().page() of #counter(page).final().first()
  ],
)

#block(below: 8pt, text(size: 20pt, weight: "bold", fill: ink, doc.title))
#block(below: 8pt, text(size: 13pt, wrapped(doc.subject)))
#if doc.details != () { toned(doc.details.join(" · "), "quiet") }

#for (index, section) in doc.sections.enumerate() {
  heading(level: 1, section.title)
  for (at, item) in section.blocks.enumerate() {
    // A heading's first words stay with the table or figure that they lead to.
    let opens = at == 0 or section.blocks.at(at - 1).kind == "Heading"
    let leads = at + 1 < section.blocks.len() and section.blocks.at(at + 1).kind != "Heading"
    let placed = blocks.at(item.kind)(item)
    if item.kind == "Paragraph" and opens and leads { block(sticky: true, placed) } else { placed }
  }
  if index == 0 {
    block(breakable: false, above: 20pt, outline(title: "Contents", depth: 2))
    pagebreak(weak: true)
  }
}
