"""Send only the cells that changed.

Textual repaints whole lines and restates the style of every run. This follows what it draws, keeps a copy of what
the terminal shows, and sends the difference in plain VT100 sequences.
"""

import re

from rich.cells import cell_len

_TOKEN = re.compile(r"\x1b\[(\d+);(\d+)H|\x1b\[([\d;]*)m|(\n)|([^\x1b\n]+)")
_FRAME = re.compile(r"\x1b\[\d+;\d+H")
_BLANK = (" ", "")
_SHOWS_ON_A_SPACE = re.compile(r"(?:^|;)(?:4|7|9|4\d|10\d)(?:;|$)")
_WORTH_A_JUMP = 4

Cell = tuple[str, str]  # a character (empty after a wide one), and its SGR parameters


class Mirror:
    def __init__(self) -> None:
        self._wanted: dict[int, dict[int, Cell]] = {}
        self._shown: dict[int, dict[int, Cell]] | None = None
        self._size = (80, 24)
        self._style = ""

    def reset(self, width: int, height: int) -> None:
        """What the terminal shows is no longer known."""
        self._size, self._shown = (width, height), None

    def filter(self, data: str) -> str:
        """What to send in place of `data`."""
        if not _FRAME.match(data):
            return "" if "\x1b[?2026" in data else data
        self._follow(data)
        parts = []
        if self._shown is None:
            self._shown, self._style, parts = {}, "", ["\x1b[m\x1b[2J"]
        last = -2
        for y in range(self._size[1]):
            wanted = self._wanted.get(y, {})
            if wanted != self._shown.get(y, {}):
                parts.append(self._row(y, self._shown.get(y, {}), wanted, y == last + 1))
                self._shown[y], last = dict(wanted), y
        return "".join(parts)

    def _follow(self, data: str) -> None:
        x = y = 0
        style = ""
        for row, column, sgr, newline, words in _TOKEN.findall(data):
            if row:
                x, y = int(column) - 1, int(row) - 1
            elif newline:
                x, y = 0, y + 1
            elif not words:
                style = re.sub(r"(?<!5;)\b(?:0|39|49)\b;?", "", sgr).strip(";") if ";2;" not in sgr else sgr
            cells = self._wanted.setdefault(y, {})
            for character in words:
                if (size := cell_len(character)) == 0 and x - 1 in cells:
                    cells[x - 1] = (cells[x - 1][0] + character, style)
                for glyph in (character, "")[:size]:
                    if glyph == " " and not _SHOWS_ON_A_SPACE.search(style):
                        cells.pop(x, None)
                    else:
                        cells[x] = (glyph, style)
                    x += 1

    def _row(self, y: int, shown: dict[int, Cell], wanted: dict[int, Cell], follows: bool) -> str:
        """The shorter of mending the row and writing it afresh."""
        style, options = self._style, []
        for old, lead in ((shown, ""), ({}, "\x1b[K")):
            self._style, x = style, None
            parts = []
            if lead:
                parts, x = ["\r\n" if follows else f"\x1b[{y + 1}H", self._plain(), lead], 0
            end = min(max(wanted, default=-1) + 1, self._size[0])
            columns = [at for at in range(end) if wanted.get(at) != old.get(at)]
            for column in columns + [end] * (max(old, default=-1) >= end and end < self._size[0]):
                if x is not None and column < x:
                    continue
                column -= wanted.get(column, _BLANK)[0] == ""
                if x is None and follows and column < _WORTH_A_JUMP:
                    parts.append("\r\n")
                    x = 0
                if x is None or column - x >= _WORTH_A_JUMP:
                    parts.append(f"\x1b[{y + 1};{column + 1}H" if x is None else f"\x1b[{column - x}C")
                    x = column
                stop = min(column + 1 + (wanted.get(column + 1, _BLANK)[0] == ""), end)
                parts += (self._cell(wanted.get(at, _BLANK)) for at in range(x, stop))
                x = max(x, stop)
                if column == end:
                    parts.append(self._plain() + "\x1b[K")
            options.append(("".join(parts), self._style))
        sent, self._style = min(options, key=lambda option: len(option[0]) or 10**6)
        return sent

    def _plain(self) -> str:
        """Leave a style that would show on a blank."""
        return self._restyle("") if _SHOWS_ON_A_SPACE.search(self._style) else ""

    def _cell(self, cell: Cell) -> str:
        return (self._plain() if cell == _BLANK else self._restyle(cell[1])) + cell[0]

    def _restyle(self, style: str) -> str:
        if style == self._style:
            return ""
        fresh, self._style = not self._style or not style, style
        return f"\x1b[{style}m" if fresh else f"\x1b[0;{style}m"
