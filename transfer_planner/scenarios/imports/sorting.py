"""Which kind each worksheet is read as: what the user said, or else what it looks like."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from solver import InputError
from solver.inner import Unchecked, shown
from transfer_planner.scenarios.imports.kinds import Kind
from transfer_planner.scenarios.imports.orders import LEAVE_OUT, Order, SheetOrder
from transfer_planner.sheets.grid import Grid
from transfer_planner.sheets.reading import Reading
from transfer_planner.sheets.recognising import recognise


@dataclass
class Sheet:
    """A worksheet. Without a `kind` it is left out, and `why_not` says why."""

    grids: Sequence[Grid]
    order: SheetOrder
    kind: Kind | None = None
    why_not: str = ""
    # The other kinds that it could be, until the user says which.
    rivals: list[Kind] = field(default_factory=list)
    must_ask: bool = False
    reading: Reading | None = None

    @property
    def name(self) -> str:
        return (self.reading.layout.grid if self.reading else self.grids[0]).name

    @property
    def title(self) -> str:
        return f"worksheet {shown(self.name)}" if self.name else "the sheet"

    def leave_out(self, why: str, *, must_ask: bool = False) -> None:
        self.kind, self.reading, self.rivals, self.why_not, self.must_ask = None, None, [], why, must_ask


def sorted_out(
    grids: Sequence[Grid], kinds: Mapping[str, Kind], document: Unchecked, order: Order, usual: str
) -> list[Sheet]:
    """`usual` is the kind to try a lone sheet as, if there is one. Raises InputError."""
    if order.only:
        return [Sheet(grids, order.only, kinds[str(order.only.kind)])]
    for name in order.sheets.keys() - {grid.name for grid in grids}:
        there = ", ".join(shown(grid.name) for grid in grids)
        raise InputError("the file", f"has no worksheet {shown(name)}; it has {there}")
    shapes = {slug: kind.shape_in(document) for slug, kind in kinds.items()}
    sheets, schools = [], document["schools"]
    for grid, guess, rivals in recognise(grids, shapes, schools):
        sheet = Sheet([grid], order.sheets.get(grid.name, SheetOrder()))
        is_alone = usual and len(grids) == 1
        if order.expected in rivals:
            guess = order.expected
        elif is_alone and (not guess or recognise([grid], {usual: shapes[usual]}, schools)[0].kind):
            guess = usual
        if sheet.order.kind == LEAVE_OUT:
            sheet.why_not = "was left out, as you asked"
        elif sheet.order.kind and sheet.order.kind in kinds:
            sheet.kind = kinds[sheet.order.kind]
        elif grids[1:] and any(_is_untouched(grid, kind, document) for kind in kinds.values()):
            sheet.why_not = "was left out, as it is still as the template had it"
        elif guess is None:
            sheet.why_not = "was left out, as its headings are not those of any kind of sheet"
        elif order.expected not in ("", guess) and len(grids) > 1:
            sheet.why_not = f"was left out, as it looks like {kinds[guess].title.lower()}"
        else:
            sheet.kind = kinds[guess]
            sheet.rivals = [] if guess == order.expected else [kinds[one] for one in rivals if one != guess]
        sheets.append(sheet)
    _ask_about_seconds(sheets)
    return sheets


def _is_untouched(grid: Grid, kind: Kind, document: Unchecked) -> bool:
    # Bare headings count under any name, such as the one that an earlier template gave them.
    if grid.name != kind.title and len(grid.rows) > 1:
        return False
    blank = [[str(cell) for cell in row if cell not in (None, "")] for row in kind.template(document)]
    return blank == [list(filter(None, row.cells)) for row in grid.rows]


def _ask_about_seconds(sheets: Sequence[Sheet]) -> None:
    """A second sheet of a kind may be more of the same, or last year's."""
    firsts: dict[str, Sheet] = {}
    for sheet in sheets:
        if (kind := sheet.kind) is None or (first := firsts.setdefault(kind.slug, sheet)) is sheet:
            continue
        twin = f"{kind.title.lower()}, as {first.title} does"
        if kind.several == "no":
            sheet.leave_out(f"holds {twin}; leave one of them out", must_ask=True)
        elif kind.several == "ask" and not sheet.order.kind:
            sheet.leave_out(f"holds {twin}; say whether to read it too, or to leave it out", must_ask=True)
