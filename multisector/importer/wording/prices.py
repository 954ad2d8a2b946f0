"""Whether a table is at current prices, as the models assume."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from multisector.accounts import money_words
from multisector.importer.page import Page
from multisector.importer.wording.words import plain
from multisector.support.labels import listing

_TITLE_ROWS = 12


def other_prices(texts: Iterable[str]) -> str | None:
    """The prices that the texts name, if these are not the current ones."""
    text = " ".join(map(plain, texts))
    if money_words.CURRENT_PRICES.search(text):
        return None
    if money_words.EARLIER_PRICES.search(text):
        return "the previous year's prices"
    return "constant prices" if money_words.CONSTANT_PRICES.search(text) else None


def price_notes(titles: Sequence[str], file: str) -> list[str]:
    """A caution if the titles, or else the file's name, say that the prices are not current."""
    if not (prices := other_prices(titles) or other_prices([*titles, file])):
        return []
    return [
        f"The table is at {prices}, so its values and shares are not those of its own year. "
        "Take the table at current prices, unless you want volumes."
    ]


def at_current_prices(pages: list[Page]) -> list[Page]:
    """Without the pages at other prices, if there are pages of their size that are not."""
    other = [page for page in pages if other_prices([page.name, *_titles(page)])]
    rest = [page for page in pages if page not in other]
    if not other or 2 * max(map(_figures, rest), default=0) <= max(map(_figures, other)):
        return pages
    note = f"Not read, since they are not at current prices: {listing(page.name for page in other)}."
    return [replace(page, notes=(*page.notes, note)) for page in rest]


def _titles(page: Page) -> list[str]:
    """The text of the first rows. A page with tables at both prices may head the second one further down."""
    top = [cell for row in page.rows[:_TITLE_ROWS] for cell in row if isinstance(cell, str)]
    if not other_prices([page.name, *top]):
        return top
    alone = (row for row in page.rows if len(row) - row.count(None) == 1)
    return top + [cell for row in alone for cell in row if isinstance(cell, str) and "pri" in cell.lower()]


def _figures(page: Page) -> int:
    return sum(isinstance(cell, float) for row in page.rows for cell in row)
