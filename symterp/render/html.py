"""A sheet as one web page that needs no network: MathML, and plots as inline SVG."""

from html import escape

from math_core import LatexToMathML

from symterp.derivation.blocks import Code, Heading
from symterp.render.glyphs import printable
from symterp.render.printer import INLINE
from symterp.render.sheet import Display, Entry, Grid, Item, Paragraph, Plot, Sheet
from symterp.render.style import Style
from symterp.render.svg import svg
from symterp.render.web_math import WebPrinter, aligned, table_cells, text_columns

_CSS = """
:root { color-scheme: light dark; }
body { max-width: 46em; margin: 2.5em auto; padding: 0 1em; overflow-wrap: break-word;
  font: 18px/1.45 "Latin Modern Roman", Cambria, "Times New Roman", serif; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; }
mtext { font-family: "Latin Modern Roman", Cambria, "Times New Roman", serif; }
h1 { font-size: 1.5em; }
h2 { font-size: 1.1em; margin-top: 1.5em; }
p { margin: 0.6em 0; }
code { font-size: 0.85em; }
.wide { overflow: auto hidden; margin: 0.5em 0; padding: 0.2em 0; }
.wide > math { width: max-content; margin: auto; }
.wide > math > mtable > mtr > mtd { padding-top: 0.25em; padding-bottom: 0.25em; }
table { margin: auto; border-collapse: collapse; border-block: 2px solid; }
th { font-weight: normal; border-bottom: 1px solid; }
th, td { padding: 0.2em 0.6em; text-align: right; }
.staggered td { padding-block: 0; }
.words { text-align: left; }
figure { margin: 1.2em 0; text-align: center; break-inside: avoid; }
figure svg { max-width: 100%; height: auto; }
figcaption { font-size: 0.9em; }
@media print { body { font-size: 11pt; } .wide { overflow: visible; } }
"""


def html(sheet: Sheet) -> str:
    writer, title = _Writer(sheet.style), _text(sheet.title)
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        "<head>",
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; '
        "style-src 'unsafe-inline'\">",
        f"<title>{title}</title>",
        f"<style>{_CSS}</style>",
        "</head>",
        "<body>",
        f"<h1>{title}</h1>",
        *map(writer.item, sheet.items),
        "</body>",
        "</html>",
    ]
    return "\n".join(lines) + "\n"


def _text(text: str) -> str:
    return escape(printable(text))


class _Writer:
    def __init__(self, style: Style) -> None:
        self.style, self.printer = style, WebPrinter(style.decimal_comma)
        self.converter = LatexToMathML()

    def item(self, item: Item) -> str:
        match item:
            case Heading(title):
                return f"<h2>{_text(title)}</h2>"
            case Paragraph():
                return f"<p>{self._words(item)}</p>"
            case Display():
                tex = aligned(item, self.printer, self.style.points)
                return f'<div class="wide">{self._math(tex, display=True)}</div>'
            case Grid():
                return f'<div class="wide">{self._table(item)}</div>'
            case Plot():
                picture, caption = svg(item, self.style.decimal_comma), self._words(item.caption)
                return f"<figure>\n{picture}\n<figcaption>{caption}</figcaption>\n</figure>"

    def _math(self, tex: str, display: bool = False) -> str:
        return self.converter.convert_with_local_state(tex, displaystyle=display)

    def _words(self, paragraph: Paragraph) -> str:
        parts = (
            _text(part) if isinstance(part, str)
            else f"<code>{_text(part.text)}</code>" if isinstance(part, Code)
            else self._math(self.printer.box(part, INLINE).text)
            for part in paragraph.parts
        )  # fmt: skip
        return "".join(parts).strip()

    def _table(self, grid: Grid) -> str:
        looks = [' class="words"' * words for words in text_columns(grid)]

        def line(row: list[tuple[Entry | None, str]], tag: str) -> str:
            pairs = zip(looks, row, strict=True)
            return (
                f"<tr>{''.join(f'<{tag}{look}>{self._cell(*c)}</{tag}>' for look, c in pairs)}</tr>"
            )

        header, *rows = table_cells(grid, self.printer)
        opening = '<table class="staggered">' if grid.staggered else "<table>"
        body = [line(row, "td") for row in rows]
        return "\n".join([opening, f"<thead>{line(header, 'th')}</thead>", *body, "</table>"])

    def _cell(self, entry: Entry | None, tex: str) -> str:
        if entry is None or not isinstance(entry.content, str):
            return tex and self._math(tex)
        return f"<b>{_text(entry.content)}</b>" if entry.bold else _text(entry.content)
