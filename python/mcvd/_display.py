"""The command's table, cut short and as HTML."""

import re
from html import escape

SHOWN_AT_EACH_END = 30
HEADER = re.compile(r"\w+( {2,}\w+){2,}")


def shortened(table: str, unit: str = "rows") -> str:
    return "\n\n".join(_shortened(part, unit) for part in table.rstrip("\n").split("\n\n"))


def _shortened(text: str, unit: str) -> str:
    lines = text.split("\n")
    if (hidden := len(lines) - 1 - 2 * SHOWN_AT_EACH_END) > 1:
        lines[1 + SHOWN_AT_EACH_END : -SHOWN_AT_EACH_END] = [f"({hidden} more {unit})"]
    return "\n".join(lines)


def html(table: str) -> str:
    """Cells are cut from the aligned text, so that they are rounded as the command rounds them."""
    body, _, note = shortened(table).partition("\n\n")
    header, *lines = body.split("\n")
    if not HEADER.fullmatch(header):
        return f"<pre>{escape(shortened(table))}</pre>"
    starts = [name.start() for name in re.finditer(r"\w+", header)]

    def row(line: str, tag: str) -> str:
        if re.fullmatch(r"\(\d+ more rows\)", line):
            return f'<tr><td colspan="{len(starts)}">{line}</td></tr>'
        cells = (line[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True))
        return "<tr>" + "".join(f"<{tag}>{escape(c.strip())}</{tag}>" for c in cells) + "</tr>"

    rows = "\n".join(row(line, "td") for line in lines)
    notes = "<br>".join(map(escape, note.split("\n")))
    return f"<table><thead>{row(header, 'th')}</thead>\n<tbody>{rows}</tbody></table><p>{notes}</p>"
