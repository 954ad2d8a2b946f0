"""A file's bytes, taken out of the .gz or .zip in which an office delivers them."""

from __future__ import annotations

import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from multisector.importer.opening.years import choose_year
from multisector.importer.page import year_in
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, listing, year_runs
from multisector.workbook.opening.sheets import LARGEST_FILE, read_bytes

_TABLE = re.compile(r"\.(xls[xmb]?|ods|csv|tsv|txt|json)(\.gz)?$", re.IGNORECASE)
_ASIDE = re.compile(r"read[ _]?me|meta_?data|licen[cs]e|lisez|liesmich|leia-?me|leame", re.IGNORECASE)
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype", "content.xml"}
_DAMAGED = "the file is damaged or cut off. Download it again."
_MOST_LISTED = 100


class File(NamedTuple):
    name: str
    content: bytes


def opened(source: Any, sheet: str | None, year: int | None) -> tuple[Any, str | None]:
    """A path as a File, and what is left of `sheet` once it has chosen within a zip. Raises InputError."""
    if not isinstance(source, str | os.PathLike):
        return source, sheet
    name, content = Path(source).name, read_bytes(Path(source))
    try:
        if content.startswith(b"PK") and zipfile.is_zipfile(io.BytesIO(content)):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
                    member, sheet = _member(name, archive.namelist(), sheet, year)
                    name = PurePosixPath(member).name
                    content = _bounded(archive.open(member), name)
        if content.startswith(b"\x1f\x8b"):
            content = _bounded(gzip.GzipFile(fileobj=io.BytesIO(content)), name)
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, UnicodeError, lzma.LZMAError):
        raise InputError(Problem(name, _DAMAGED)) from None
    except RuntimeError:
        fault = "it has a password, or is packed in a way that cannot be read. Unpack it, and name the file."
        raise InputError(Problem(Path(source).name, fault)) from None
    return File(name, content), sheet


def _bounded(packed: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    with packed:
        content = packed.read(LARGEST_FILE + 1)
    if len(content) > LARGEST_FILE:
        limit = f"unpacked, the file is above the limit of {LARGEST_FILE // 10**6} MB"
        raise InputError(Problem(name, f"{limit}. Download one country or one year."))
    return content


def _member(place: str, names: list[str], sheet: str | None, year: int | None) -> tuple[str, str | None]:
    """The file that the first parts of `sheet` and the year choose, and the other parts."""
    files, used, parts = _narrowed(_tables(place, names), sheet)
    years = {name: year_in(PurePosixPath(name).name) for name in files}
    held = {found for found in years.values() if found}
    if len({_series(name) for name in files}) > 1 and (parts or year is None or year not in held):
        raise _undecided(place, files, held, used, parts)
    if held and (len(names) > 1 or len(held) > 1):
        chosen = choose_year(place, held, year)
        files = [name for name in files if years[name] == chosen]
    if len(files) > 1:
        raise _undecided(place, files, set(), used, parts)
    return files[0], "; ".join(parts) or None


def _tables(place: str, names: list[str]) -> list[str]:
    """The files of an archive that may hold a table. Raises InputError if there is none."""
    files = [n for n in names if _TABLE.search(n) and not PurePosixPath(n).name.startswith((".", "~$"))]
    if not files:
        fault = f"it holds no workbook or .csv file, only {listing(names) or 'nothing'}. Unpack it and look."
        raise InputError(Problem(place, fault))
    return [n for n in files if not _ASIDE.search(PurePosixPath(n).name)] or files


def _narrowed(files: list[str], sheet: str | None) -> tuple[list[str], list[str], list[str]]:
    """The files that the first parts of `sheet` name, these parts, and the other parts."""
    parts, used = [part.strip() for part in (sheet or "").split(";") if part.strip()], list[str]()
    while parts and (len(files) > 1 or not used) and (named := _called(files, parts[0])):
        is_only_workbook = len(files) == 1 and re.search(r"\.(xls\w?|ods)$", files[0], re.IGNORECASE)
        if is_only_workbook and key(parts[0]) != key(PurePosixPath(files[0]).name):
            break  # The word may be the name of a sheet.
        files, used = named, [*used, parts.pop(0)]
    return files, used, parts


def _series(name: str) -> str:
    """A file's name without its folder, its year and its ending: `NLD ttl` for `NLD2022ttl.csv`."""
    stem = _TABLE.sub("", PurePosixPath(name).name)
    return " ".join(stem.replace(str(year_in(stem)), " ").strip(" _-").split())


def _called(files: list[str], word: str) -> list[str]:
    """The files that have this name, or else this word in their names."""

    def whole(name: str) -> set[str]:
        short = PurePosixPath(name).name
        return set(map(key, (name, short, _TABLE.sub("", short), _series(name))))

    found = [name for name in files if key(word) in whole(name)]
    return found or [name for name in files if key(word) in re.split(r"[\W_]+", key(_series(name)))]


def _undecided(place: str, files: list[str], years: set[int], used: list[str], left: list[str]) -> InputError:
    series = sorted({_series(name) for name in files})
    firsts = sorted({text.partition(" ")[0] for text in series})
    offers = firsts if len(firsts) == len(series) > 1 else series if len(series) > 1 else files
    if all(len(text) == 3 for text in firsts) and len(firsts) > 1:
        offers = firsts
    wrong = f'no file in it is called "{left[0]}". It' if left else "it"
    dated = f", for {year_runs(list(years))}" if years else ""
    words = [word for word in used if key(word) not in key(offers[0]).split()]
    example = f'--sheet "{"; ".join([*words, offers[0]])}"' + (f" --year {max(years)}" if years else "")
    return InputError(
        Problem(place, f"{wrong} holds {listing(offers, _MOST_LISTED)}{dated}. Choose, as in {example}.")
    )
