"""A cell's text to a value. Each reader raises ValueError with words that follow the quoted cell."""

import re

from solver.inner import MAX_COUNT, format_clock

MAX_TEXT = 200
BLANKS = frozenset(["", "-", "--", "\u2013", "\u2014", "†", "‡", "n/a", "null"])
_YES = frozenset(["y", "yes", "x", "true", "t", "1", "1-yes", "✓", "✔", "si", "sí"])
_NO = frozenset(["n", "no", "false", "f", "0", "2-no"])
_GRADES = {
    **dict.fromkeys(["0", "k", "kg", "kn", "kinder", "kindergarten"], "K"),
    **dict.fromkeys(["-1", "pk", "prek", "pre-k", "pre k", "prekindergarten", "pre-kindergarten"], "PK"),
}
_CLOCK = re.compile(
    r"(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ t])?"
    r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?)?"
)
_DEGREES = re.compile(
    r"(-?)(\d+) ?[°º ] ?(\d+(?:\.\d+)?) ?['\u2032\u2019]? ?(?:(\d+(?:\.\d+)?) ?(?:[\"″”]|'')?)?"
)


def is_blank(cell: str) -> bool:
    return cell.casefold() in BLANKS


def text(cell: str) -> str:
    if len(cell) > MAX_TEXT:
        raise ValueError(f"is longer than {MAX_TEXT} characters")
    return cell


def zip_code(cell: str) -> str:
    """A spreadsheet that takes it for a number drops its leading zeros."""
    digits = re.fullmatch(r"(\d{3,5})(?:\.0+)?", cell)
    return digits[1].zfill(5) if digits else text(cell)


def number(cell: str) -> float:
    """With a decimal point or a decimal comma. For measures, which are too small for thousands marks."""
    plain = re.sub("[\u2212\u2013]", "-", cell).replace(",", ".")
    if cell.startswith("="):
        raise ValueError("is a formula with no saved result; open the file in a spreadsheet and save it")
    if not re.fullmatch(r"[-+]?(\d{1,20}\.?\d*|\.\d+)([eE][-+]?\d\d?)?", plain):
        raise ValueError("is not a number")
    return float(plain)


def count(cell: str) -> int:
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
        raise ValueError("could be thousands or a fraction; write the number without the point")
    grouped = re.fullmatch(r"[1-9]\d{0,2}([, ']\d{3})+(\.0+)?", cell)
    value = number(re.sub("[, ']", "", cell) if grouped else cell)
    if abs(value - round(value)) > 1e-9 or not 0 <= value <= MAX_COUNT:
        raise ValueError(f"is not a whole number from 0 to {MAX_COUNT:,}")
    return round(value)


def flag(cell: str) -> bool:
    word = re.sub(r"[.,]0+$", "", cell.casefold())
    if word not in _YES | _NO:
        raise ValueError("is neither yes nor no; write Y or N")
    return word in _YES


def grade(cell: str) -> str:
    word = re.sub(r"^(grade|gr\.?) ?| grade$", "", cell.casefold())
    if numbered := re.fullmatch(r"(-?\d\d?)(?:st|nd|rd|th|[.,]0+)?", word):
        return _GRADES.get(str(int(numbered[1])), str(int(numbered[1])))
    if len(cell) > 50:
        raise ValueError("is too long for a grade")
    return _GRADES.get(word, cell)


def degrees(cell: str) -> float:
    """Decimal, or degrees, minutes and seconds, with a sign or a compass letter."""
    plain = cell.upper().replace(",", ".").strip("NSEW ")
    if parts := _DEGREES.fullmatch(plain):
        size = float(parts[2]) + float(parts[3]) / 60 + float(parts[4] or 0) / 3600
        value = round(-size if parts[1] else size, 7)
    else:
        value = number(plain.rstrip("°º "))
    return -abs(value) if re.search("^[SW]|[SW]$", cell.upper()) else value


def clock(cell: str) -> str:
    """HH:MM, or HH:MM:SS. No school day starts before five, so a bare 3:05 is in the afternoon."""
    fraction = re.fullmatch(r"0?[.,](\d+)", cell)
    seconds = _from_fraction(fraction[1]) if fraction else _from_clock(cell)
    if not 0 < seconds < 24 * 3600:
        raise ValueError("is not a time of the school day, such as 7:45 AM")
    return format_clock(seconds).removesuffix(":00")


def _from_fraction(digits: str) -> int:
    """Spreadsheets keep a time as a part of a day, and cut it off a hair short of the minute."""
    return _snapped(float(f"0.{digits}") * 86400, max(0.5, 86400 * 0.1 ** len(digits)))


def _snapped(seconds: float, doubt: float) -> int:
    minute = round(seconds / 60) * 60
    return minute if abs(seconds - minute) <= doubt else round(seconds)


def _from_clock(cell: str) -> int:
    found = _CLOCK.fullmatch(re.sub(r"^(\d{3,4})[.,]0+$", r"\1", cell.casefold().replace("noon", "12pm")))
    if not found or (found["half"] == "a" and int(found["hour"]) > 12):
        raise ValueError("is not a time such as 7:45 AM")
    hour, second = int(found["hour"]), number(found["second"] or "0")
    if found["half"] and hour <= 12:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    elif 1 <= hour < 5:
        hour += 12
    return _snapped(hour * 3600 + int(found["minute"] or 0) * 60 + second, 9 if second % 1 else 0)
