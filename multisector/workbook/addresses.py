"""Cell addresses such as D14, to and from rows and columns counted from 0."""

from __future__ import annotations

from functools import lru_cache


@lru_cache(maxsize=2048)
def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def position(text: str) -> tuple[int, int]:
    letters = text.rstrip("0123456789")
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(text[len(letters) :]) - 1, column - 1
