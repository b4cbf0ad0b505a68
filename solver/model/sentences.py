"""Sentences that end in somebody's own words."""

import re

_DOUBLED = re.compile(r"(?<=\w)\.\.(?=\s|$)")


def one_full_stop(sentences: str) -> str:
    """A name such as "Oak Elem." brings its own full stop to the end of a sentence. An ellipsis stays."""
    return _DOUBLED.sub(".", sentences)
