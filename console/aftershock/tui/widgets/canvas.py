"""The one Textual widget. It shows lines of styled text, and repaints only those that changed."""

from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from aftershock.base import text
from aftershock.tui.theme import Theme
from aftershock.tui.widgets.panes import Line


class Canvas(Widget):
    """All text passes through here, where it loses its control characters and, if need be, its eighth bit."""

    DEFAULT_CSS = "Canvas { width: 100%; height: 100%; }"
    ALLOW_SELECT = False

    def __init__(self, look: Theme, ascii: bool) -> None:
        super().__init__()
        self._look, self._ascii = look, ascii
        self._lines: list[Line] = []

    def show(self, lines: list[Line], look: Theme) -> None:
        old, self._lines = self._lines, lines
        if look is not self._look or len(old) != len(lines):
            self._look = look
            self.refresh()
        elif changed := [y for y, (before, after) in enumerate(zip(old, lines, strict=True)) if before != after]:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def text(self) -> list[str]:
        return [self.render_line(y).text.rstrip() for y in range(self.size.height)]

    def render_line(self, y: int) -> Strip:
        runs = self._lines[y] if y < len(self._lines) else []
        spell = text.ascii_only if self._ascii else str
        segments = [Segment(spell(text.plain(words)), self._look.style(role)) for words, role in runs]
        return Strip(segments).adjust_cell_length(self.size.width, self._look.style("")).simplify()
