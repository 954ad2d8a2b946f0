"""Lists typed in one cell, such as `Energy; all labour`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from keller.inputs.kinds import AGENT_KINDS, GOOD_KINDS, PLURAL
from multisector.inputs import Inputs
from multisector.support.labels import key, tidy, unknown

SEPARATOR = ";"
IDLE = "idle "
"""Before the name of a set: the members that `without_idle` took out of it."""


def _parts(cell: str) -> list[str]:
    return list(filter(None, map(tidy, cell.split(SEPARATOR))))


def left_out(inputs: Inputs, *set_names: str) -> dict[str, tuple[str, ...]]:
    """The names of idle members, which stand for nothing."""
    return {str(name): () for set_name in set_names for name in inputs.sets.get(IDLE + set_name, ())}


def labels(inputs: Inputs, set_name: str) -> tuple[str, ...]:
    return tuple(map(str, inputs.sets[set_name]))


def by_kind(inputs: Inputs, set_name: str, prefix: str) -> dict[str, tuple[str, ...]]:
    """What "all labour", "all goods" and the like stand for, with the widest phrase last."""
    symbol, kinds = ("kind", AGENT_KINDS) if set_name == "agents" else ("good_kind", GOOD_KINDS)
    members = list(zip(labels(inputs, set_name), inputs.array(symbol), strict=True))
    phrases = {f"{prefix} {PLURAL[kind]}": tuple(n for n, k in members if k == kind) for kind in kinds}
    return phrases | {f"{prefix} {set_name}": labels(inputs, set_name)}


@dataclass
class Vocabulary:
    """The words that a list may hold, and the labels that each stands for."""

    noun: str
    meanings: Mapping[str, tuple[str, ...]]
    """Of two words that are spelt alike, the later counts."""

    def __post_init__(self) -> None:
        self._spelling = {key(word): word for word in self.meanings}
        self._compounds = {tuple(map(key, _parts(w))): w for w in self.meanings if SEPARATOR in w}

    def words(self, cell: str) -> list[str]:
        """The names in a cell. A name may hold the separator, as in "Water supply; sewerage"."""
        parts, found = _parts(cell), []
        while parts:
            fitting = (c for c in self._compounds if c and c == tuple(map(key, parts[: len(c)])))
            compound = max(fitting, key=len, default=())
            found.append(self._compounds[compound] if compound else parts[0])
            del parts[: len(compound) or 1]
        return found

    def spell(self, word: str) -> str:
        """A word as `meanings` has it. Raises ValueError with the remedy."""
        if len(parts := _parts(word)) > 1 and all(key(part) in self._spelling for part in parts):
            raise ValueError(f'"{word}" can be one name or {len(parts)}. Rename it, without {SEPARATOR}.')
        if key(word) in self._spelling:
            return self._spelling[key(word)]
        parts = word.split(",")
        if len(parts) > 1 and all(key(part) in self._spelling for part in parts):
            raise ValueError(f'"{word}" has commas between its names. Put {SEPARATOR} between them.')
        raise ValueError(unknown(self.noun, word, self.meanings))
