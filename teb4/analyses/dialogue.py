"""`explore` at a terminal."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

from multisector.reporting.screen import table_text
from multisector.support.errors import InputError, SolveError
from multisector.support.labels import key, unknown
from multisector.support.numbers import parse_number
from teb4.analyses.explore import Exploration

COMMANDS = {
    "tighten": ("GOAL VALUE", "accept nothing worse than this value for a goal"),
    "limit": ("LIMIT", "set any limit; typing just Z<=15000 or C>=300000 does the same"),
    "undo": ("", "take back the last limit"),
    "room": ("", "show each goal's best and worst value"),
    "payoff": ("", "show the pay-off table"),
    "plan": ("GOAL [FILE.xlsx]", "show the plan that optimises a goal, and write it to a new file"),
    "save": ("NAME FILE.xlsx", "write a new workbook with these limits as scenario NAME"),
    "help": ("", "show this list"),
    "quit": ("", "stop"),
}
_ALIASES = {"exit": "quit", "q": "quit", "?": "help"}
# Backslashes are left alone, for Windows paths.
_WORD = re.compile(r""""([^"]*)"|'([^']*)'|(\S+)""")


class Dialogue:
    """Reads commands from standard input until `quit`, the end of the input or Ctrl-C."""

    def __init__(self, exploration: Exploration, screen: TextIO) -> None:
        self.exploration = exploration
        self.screen = screen
        self.refused: list[str] = []

    def run(self) -> None:
        self._room()
        self._say('Tighten a goal with "tighten GOAL VALUE". Type "help" for the other commands.')
        try:
            while self._obey(self._ask()):
                pass
        except (EOFError, KeyboardInterrupt):
            self._say("")

    def _ask(self) -> str:
        print("\nexplore> ", end="", file=self.screen, flush=True)
        if not (line := sys.stdin.readline()):
            raise EOFError
        if not sys.stdin.isatty():
            self._say(line.rstrip())
        # PowerShell starts piped text with a byte order mark.
        return line.lstrip("\ufeff").strip()

    def _obey(self, line: str) -> bool:
        """Carry out one line. False if it asks to stop."""
        if not line or line.startswith("#"):
            return True
        try:
            command, words = _parse(line)
            if command == "quit":
                return False
            action: Callable[..., None] = getattr(self, f"_{command}")
            action(*words)
        except (InputError, SolveError) as error:
            self.refused.append(line)
            print(f"Not done: {error}", file=sys.stderr, flush=True)
        return True

    def _say(self, text: object) -> None:
        print(text, file=self.screen, flush=True)

    def _tighten(self, goal: str, text: str) -> None:
        try:
            value = parse_number(text, point_is_decimal=True)
        except ValueError as error:
            raise InputError(str(error)) from None
        self._say(self.exploration.tighten(goal, value))

    def _limit(self, text: str) -> None:
        self._say(self.exploration.limit(text))

    def _undo(self) -> None:
        self._say(self.exploration.undo())

    def _room(self) -> None:
        self._say(self.exploration)

    def _payoff(self) -> None:
        self._say(table_text(self.exploration.payoff))

    def _plan(self, goal: str, path: str | None = None) -> None:
        if path is not None and Path(path).exists():
            raise InputError(f"{path} exists, and is never written over. Name a new file.")
        plan = self.exploration.plan(goal)
        self._say(plan)
        if path is not None:
            self._say(f"Wrote {plan.to_excel(path)}")

    def _save(self, name: str, path: str) -> None:
        written = self.exploration.save(name, path)
        self._say(f'Wrote {written}. Use it with: python -m teb4 run "{written}" --scenario "{name}"')

    def _help(self) -> None:
        for command, (form, meaning) in COMMANDS.items():
            self._say(f"  {f'{command} {form}':<23}{meaning}")
        self._say("Put double quotes round a name that holds spaces.")


def _parse(line: str) -> tuple[str, list[str]]:
    """The command on a line and its arguments."""
    first, *words = ("".join(groups) for groups in _WORD.findall(line))
    command = _ALIASES.get(first.lower(), key(first))
    if command not in ("save", "plan") and re.search("[<>=\u2264\u2265]", line):
        limit = words if command in ("tighten", "limit") else [first, *words]
        return "limit", [" ".join(limit)]
    if command not in COMMANDS:
        raise InputError(unknown("command", first, COMMANDS))
    form = COMMANDS[command][0]
    if not len(form.split()) - form.count("[") <= len(words) <= len(form.split()):
        advice = " Put double quotes round a name that holds spaces." if form and len(words) > 2 else ""
        raise InputError(f'the form is "{f"{command} {form}".strip()}".{advice}')
    return command, words
