"""Noto Sans, which covers the Latin, Greek and Cyrillic scripts. It comes from a Python package."""

import unicodedata
from functools import cache

import pymupdf_fonts
import uharfbuzz

from transfer_planner.papers.parts import without_controls

STYLES = {"": "notos", "B": "notosbo"}


@cache
def font_bytes(style: str) -> bytes:
    return bytes(pymupdf_fonts.myfont(STYLES[style]))


@cache
def _covered() -> frozenset[str]:
    return frozenset(map(chr, uharfbuzz.Face(font_bytes("")).unicodes))


def _composed(words: str) -> str:
    """Without the invisible marks that pasted text brings, such as soft hyphens."""
    composed = unicodedata.normalize("NFC", without_controls(words))
    return "".join(char for char in composed if unicodedata.category(char) != "Cf")


def missing(words: str) -> list[str]:
    """The characters that the font cannot draw."""
    return sorted(set(_composed(words)) - _covered())


def printable(words: str) -> str:
    """A character that the font lacks is marked, so that a name never loses a letter unnoticed."""
    if words.isascii():
        return without_controls(words)
    covered = _covered()
    return "".join(char if char in covered else "\N{REPLACEMENT CHARACTER}" for char in _composed(words))
