"""The names of statements' files."""

from collections import Counter
from collections.abc import Mapping, Sequence
from zlib import crc32

from vpp_desk.reports.files import safe_name

_LONGEST_STEM = 40  # leaves room for the rest of the name, and for the folder within Windows' 260 characters
_LONGEST_ACCOUNT = 30


def distinct_stems(names: Mapping[str, str], accounts: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """The start of each member's file name, by member key.

    Members whose names give the same file name, ignoring case, are told apart by their first account.
    """
    plain_stems = {key: safe_name(name[:_LONGEST_STEM]) for key, name in names.items()}
    uses = Counter(stem.casefold() for stem in plain_stems.values())
    stems = {}
    taken: set[str] = set()
    for key, plain_stem in plain_stems.items():
        stem = plain_stem
        if uses[plain_stem.casefold()] > 1:
            first_account = safe_name(accounts[key][0])[:_LONGEST_ACCOUNT]
            stem += f"({first_account})"
        while stem.casefold() in taken:
            stem += "_"
        taken.add(stem.casefold())
        stems[key] = stem
    return stems


def file_name(*, stem: str, market: str, month: str, numbers: Sequence[str], kind: str) -> str:
    """The name holds the statement's numbers, so that a correction never overwrites what it corrects."""
    parts = (stem, market, month, _numbers_mark(numbers), kind)
    return "_".join(filter(None, parts)) + ".xlsx"


def _numbers_mark(numbers: Sequence[str]) -> str:
    """One number is given in full. Several would not fit, so they are given as a checksum."""
    given = [number for number in numbers if number]
    if not given:
        return ""
    if len(given) == 1:
        return safe_name(given[0])
    checksum = crc32(" ".join(given).encode())
    return f"{checksum:08X}"
