"""Letter paper and the few ways in which we write on it. All measures are in points."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fpdf import FPDF
from fpdf.line_break import Fragment

from transfer_planner.papers.font import STYLES, font_bytes, printable

LEFT, RIGHT, TOP, BOTTOM = 45, 567, 42, 735
WIDTH = RIGHT - LEFT
LEADING = 1.35
FAMILY = "sans"
# Combining marks, and the letters that Marshallese writes with a cedilla where Latvian has a comma.
NEEDS_SHAPING = re.compile("[\u0300-\u036fĻļŅņ]")


class Pen(FPDF):
    """Text is never read as markup. The fonts are unpacked into `folder`, which must outlast the pen."""

    def __init__(self, folder: Path) -> None:
        super().__init__(unit="pt", format="letter")
        self.set_auto_page_break(False)
        self.alias_nb_pages("")
        self.c_margin = 0
        for style in STYLES:
            path = folder / f"{FAMILY}{style}.ttf"
            path.write_bytes(font_bytes(style))
            self.add_font(FAMILY, style, path)
            # Notes on hinting, of which the subsetter would log a warning for every file.
            font: Any = self.fonts[f"{FAMILY}{style}"]
            del font.ttfont["TTFA"]

    def _parse_chars(self, text: str, markdown: bool, **_: Any) -> Iterator[Fragment]:
        # fpdf2 would shape a combining mark apart from its letter, and so set it beside the letter.
        yield Fragment(text, self._get_current_graphics_state(), self.k)

    def face(self, size: float, *, bold: bool = False) -> None:
        self.set_font(FAMILY, "B" if bold else "", size)

    def put(self, x: float, y: float, words: str) -> None:
        """One line, whose top left corner is at x, y."""
        words = printable(words)
        if NEEDS_SHAPING.search(words):
            self.set_text_shaping(True, language="mh", features={"liga": False, "kern": False})
            self.set_xy(x, y)
            self.cell(h=self.line_height, text=words)
            self.set_text_shaping(False)
        elif words:
            self.text(x, y + self.line_height / 2 + 0.3 * self.font_size, words)

    def put_fitted(self, x: float, y: float, words: str, width: float, size: float, *, bold: bool) -> None:
        """On one line: smaller if need be, and cut short only when it would be too small to read."""
        self.face(size, bold=bold)
        if (needed := self.measure(words)) > width:
            self.face(max(6, size * width / needed - 0.1), bold=bold)
            if self.measure(words) > width:
                words = self.wrap(words, width - 8)[0] + "…"
        self.put(x, y + (size - self.font_size) * LEADING / 2, words)

    @property
    def line_height(self) -> float:
        return self.font_size * LEADING

    def measure(self, words: str) -> float:
        assert self.current_font is not None
        widths: Any = self.current_font.cw
        return float(sum(widths[ord(char)] for char in printable(words)) * self.font_size / 1000)

    def wrap(self, words: str, width: float) -> list[str]:
        lines = []
        for paragraph in words.split("\n"):
            line = ""
            for word in self._pieces(printable(paragraph), width):
                if line and self.measure(f"{line} {word}") > width:
                    lines.append(line)
                    line = ""
                line = f"{line} {word}" if line else word
            lines.append(line)
        return lines

    def _pieces(self, paragraph: str, width: float) -> Iterator[str]:
        """Its words, and one that is wider than a line in several pieces."""
        for word in filter(None, paragraph.split(" ")):
            start, used = 0, 0.0
            for at, char in enumerate(word if self.measure(word) > width else ""):
                used += self.measure(char)
                if used > width and at > start:
                    yield word[start:at]
                    start, used = at, self.measure(char)
            yield word[start:]

    def rule(self, y: float, thickness: float) -> None:
        self.set_line_width(thickness)
        self.line(LEFT, y, RIGHT, y)

    def new_page(self, footer: str) -> None:
        self.add_page()
        self.put_fitted(LEFT, BOTTOM + 14, footer, WIDTH, 8, bold=False)
