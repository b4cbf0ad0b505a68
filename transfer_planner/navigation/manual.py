"""The manual in docs/, as HTML. A page's name is its path there without ".md", so relative links hold."""

import posixpath
import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

# By folder.
PARTS = {
    "using": "Using Transfer Planner",
    "running": "Running it for a district",
    "reference": "Reference",
    "developing": "For developers",
}
FIRST_PAGE = "using/guide"
ALIGNMENTS = {"text-align:right": "number", "text-align:center": "centre"}


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    html: SafeString
    # The second-level headings, by anchor.
    headings: dict[str, str]

    def get_absolute_url(self) -> str:
        return url_of(self.name)


def url_of(target: str) -> str:
    """A page's name, perhaps with an anchor. With none, the contents."""
    name, mark, anchor = target.partition("#")
    return reverse("help:page", args=[name]) + mark + anchor if name else reverse("help:contents")


@cache
def files() -> dict[str, Path]:
    """All that is served, by name. An address is looked up here, and never joined to a path."""
    folder: Path = settings.ASSETS_DIR / "docs"
    found = sorted(path for path in folder.rglob("*") if path.suffix in (".md", ".png", ".jpg", ".svg"))
    return {path.relative_to(folder).as_posix().removesuffix(".md"): path for path in found}


def contents() -> dict[str, list[Page]]:
    pages = [page(name) for name, path in files().items() if path.suffix == ".md"]
    pages.sort(key=lambda each: (each.name != FIRST_PAGE, each.title))
    return {
        title: [each for each in pages if each.name.startswith(f"{folder}/")]
        for folder, title in PARTS.items()
    }


@cache
def page(name: str) -> Page:
    markdown = MarkdownIt("js-default")  # Has tables, and shows raw HTML as text.
    tokens = markdown.parse(files()[name].read_text(encoding="utf-8"))
    title, headings = name, {}
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            text = "".join(child.content for child in following.children or [])
            # As GitHub makes them, so that one link serves both.
            anchor = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
            token.attrSet("id", anchor)
            if token.tag == "h1":
                title = text
            elif token.tag == "h2":
                headings[anchor] = text
        # The content security policy allows no inline style.
        if alignment := ALIGNMENTS.get(str(token.attrs.pop("style", ""))):
            token.attrSet("class", alignment)
        _point_links(token.children or [], name)
    html = markdown.renderer.render(tokens, markdown.options, {})
    # What scrolls sideways must be in reach of the keyboard.
    html = html.replace("<table>", '<div class="table-scroll" tabindex="0"><table>')
    html = html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    return Page(name, title, mark_safe(html), headings)


def _point_links(tokens: list[Token], name: str) -> None:
    """A link to a file of the repository outside docs/, which is not installed, is left as its words."""
    outside = False
    for token in tokens:
        if token.type == "link_open":
            link = urlsplit(str(token.attrs["href"]))
            is_file = bool(link.path) and not link.scheme
            target = posixpath.normpath(posixpath.join(posixpath.dirname(name), link.path))
            outside = is_file and target.startswith("../")
            if is_file:
                token.attrSet("href", link._replace(path=link.path.removesuffix(".md")).geturl())
        if token.type in ("link_open", "link_close"):
            token.hidden = outside
