"""A page of the manual, taken apart into blocks, commands, links and anchors."""

import re
import shlex
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
README = CHECKOUT / "README.md"
PAGES = [README, CHECKOUT / "workbooks" / "README.md", *sorted(CHECKOUT.glob("docs/**/*.md"))]

FENCE = re.compile(r"^(?P<indent> *)```(?P<kind>\S*)\n(?P<body>.*?)^ *```$", re.S | re.M)
STEP = re.compile(r"^<!-- test: (?P<step>\w+) -->$", re.M)


@dataclass
class Block:
    """A fenced block, or a comment `<!-- test: NAME -->`, whose kind is "step" and whose body is NAME."""

    kind: str
    body: str
    line: int


@dataclass
class Command:
    words: list
    status: int
    """The exit status to expect: 0, or the N of a comment `exit status N` on its line or above its block."""


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(text):
    found = [
        Block(m["kind"], re.sub(f"(?m)^{m['indent']}", "", m["body"]), text.count("\n", 0, m.start()) + 1)
        for m in FENCE.finditer(text)
    ]
    found += [Block("step", m["step"], text.count("\n", 0, m.start()) + 1) for m in STEP.finditer(text)]
    return sorted(found, key=lambda block: block.line)


def commands(body, above=""):
    """The commands of a block. Each must mean the same in cmd, PowerShell and a Unix shell."""
    for line in body.splitlines():
        status = re.search(r"(?:#|<!--).*exit status (\d+)", f"{line}\n{above}")
        for part in re.sub(r"(^|\s)#.*", "", line).split(" && "):
            part = re.sub(r" > [\w.]+\s*$", "", part)
            bare = re.sub(r'"[^"$`\\]*"', "", part)
            assert not re.search(r"""['"<>|&;*$`\\()\[\]]""", bare), f"put it in double quotes: {line}"
            if words := shlex.split(part):
                yield Command(words, int(status[1]) if status else 0)


def prose(text):
    return FENCE.sub("", text)


def links(text):
    """The file and the anchor of each link within the project. Either may be empty."""
    return re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub(r"`[^`\n]*`", "", prose(text)))


def anchors(text):
    """The anchors that GitHub gives the headings."""
    seen = Counter()
    for heading in re.findall(r"^#+ (.*)", prose(text), re.M):
        anchor = re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")
        yield f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
        seen[anchor] += 1


def missing_lines(quoted, printed):
    """The quoted lines that were not printed, in that order. Spacing is free, and `...` is any text."""
    rest, missing = " ".join(printed.split()), []
    for line in quoted.splitlines():
        pattern = ".*?".join(re.escape(" ".join(part.split())) for part in line.split("..."))
        if found := re.search(rf"(?<!\S){pattern}(?!\S)" if line.strip(". ") else "", rest):
            rest = rest[found.end() :]
        else:
            missing.append(line)
    return missing
