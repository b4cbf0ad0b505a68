"""Sets one sheet's blocks down the page, and on to further pages."""

from transfer_planner.papers.parts import TICK_BOX, Block, Sheet, Table
from transfer_planner.papers.pen import BOTTOM, LEFT, TOP, WIDTH, Pen
from transfer_planner.papers.sketch import draw_sketch

PADDING = 4
LEAST_MAP, MOST_MAP = 150, 300
# Size, bold, and the space above.
TEXT_STYLES = {"text": (11, False, 8), "note": (9, False, 6), "heading": (13, True, 14)}
ROOM_UNDER_HEADING = 60


class Flow:
    def __init__(self, pen: Pen, sheet: Sheet, footer: str) -> None:
        self.pen, self.sheet = pen, sheet
        self.footer = " · ".join(filter(None, [sheet.get("label"), footer]))
        self.y: float = TOP
        self.pages = 1

    def draw(self) -> None:
        self.pen.new_page(self.footer)
        self.pen.start_section(self.sheet.get("label") or f"{self.sheet['title']} · {self.sheet['subtitle']}")
        self._lines(self.sheet["title"], 22, bold=True)
        self._lines(self.sheet["subtitle"], 12)
        self.pen.rule(self.y + 5, 1.5)
        self.y += 9
        for block in self.sheet["blocks"]:
            self._block(block)

    def _block(self, block: Block) -> None:
        if block["kind"] == "table":
            self._table(block)
        elif block["kind"] == "map":
            self._make_room(LEAST_MAP + 14)
            height = min(MOST_MAP, BOTTOM - self.y - 14)
            draw_sketch(self.pen, block, self.y + 14, height)
            self.y += height + 14
        else:
            size, bold, above = TEXT_STYLES[block["kind"]]
            self._make_room(above + size + (ROOM_UNDER_HEADING if bold else 0))
            self.y += above
            self._lines(block["text"], size, bold=bold)

    def _make_room(self, height: float) -> bool:
        """True if that took a new page."""
        if self.y + height <= BOTTOM:
            return False
        self.pages += 1
        self.pen.new_page(self.footer)
        title = f"{self.sheet['title']} · {self.sheet['subtitle']} ({self.pages})"
        self.pen.put_fitted(LEFT, TOP, title, WIDTH, 11, bold=True)
        self.y = TOP + 22
        return True

    def _lines(self, words: str, size: float, *, bold: bool = False) -> None:
        self.pen.face(size, bold=bold)
        height = self.pen.line_height
        for line in self.pen.wrap(words, WIDTH):
            self._make_room(height)
            self.pen.face(size, bold=bold)
            self.pen.put(LEFT, self.y, line)
            self.y += height

    def _table(self, table: Table) -> None:
        widths = [WIDTH * share / sum(table["widths"]) for share in table["widths"]]
        self._make_room(55)
        self.y += 4
        self._row(table["head"], widths, head=True)
        for row, above in zip(table["rows"], table.get("notes") or [""] * len(table["rows"]), strict=True):
            self.pen.face(9)
            height = len(self.pen.wrap(above, WIDTH)) * self.pen.line_height + PADDING if above else 0
            if self._make_room(height + self._wrapped(row, widths, head=False)[1]):
                self._row(table["head"], widths, head=True)
            if above:
                self.y += PADDING
                self._lines(above, 9)
            self._row(row, widths, head=False)

    def _wrapped(self, row: list[str], widths: list[float], *, head: bool) -> tuple[list[list[str]], float]:
        self.pen.face(9 if head else 10.5, bold=head)
        cells = [self.pen.wrap(cell, width - PADDING) for cell, width in zip(row, widths, strict=True)]
        return cells, max(map(len, cells)) * self.pen.line_height + 2 * PADDING

    def _row(self, row: list[str], widths: list[float], *, head: bool) -> None:
        cells, height = self._wrapped(row, widths, head=head)
        x: float = LEFT
        for cell, lines, width in zip(row, cells, widths, strict=True):
            if cell == TICK_BOX:
                self.pen.set_line_width(0.7)
                self.pen.rect(x + 1, self.y + PADDING + 1.5, 11, 11)
            else:
                for number, line in enumerate(lines):
                    self.pen.put(x, self.y + PADDING + number * self.pen.line_height, line)
            x += width
        self.y += height
        self.pen.rule(self.y, 0.9 if head else 0.3)
