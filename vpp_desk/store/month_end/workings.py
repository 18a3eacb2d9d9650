"""A statement's explanations, details and check sheet in a form that no later release can change."""

import json
import zlib
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

from vpp_desk.core.explanations import Explanation, Section, Step
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words
from vpp_desk.core.ledger import OPERATOR_PARTY, Line
from vpp_desk.markets.interface.settlement import CheckBlock, Settlement

_TYPES: dict[str, Callable[[str], Any]] = {
    "n": Decimal,
    "q": Fraction,
    "d": date.fromisoformat,
    "t": datetime.fromisoformat,
}
_TAGS = {Decimal: "n", Fraction: "q", date: "d", datetime: "t"}


def pack(settlement: Settlement, parties: Sequence[str], lines: Iterable[Line]) -> bytes:
    """In the present language."""
    held: dict[str, Any] = {"lines": {_key(*line[:3]): _explanation(settlement.explain(*line[:3])) for line in lines}}
    if OPERATOR_PARTY in parties:
        held["details"] = [_grid(each) for each in settlement.operator_details()]
    else:
        held["details"] = [_grid(each) for each in settlement.details(parties)]
        held["checks"] = [
            [_grid(block.inputs), [[_field(field), formula] for field, formula in block.formulas]]
            for block in settlement.checks(parties)
        ]
    return zlib.compress(json.dumps(held, ensure_ascii=False, separators=(",", ":")).encode())


def _key(party: str, day: str, item: str) -> str:
    return f"{day} {item} {party}"


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, (str, int, float)):
        return value
    if tag := _TAGS.get(type(value)):
        return [tag, str(value)]
    return int(value) if isinstance(value, Integral) else str(value)


def _field(field: Field) -> list:
    return [str(field.label), field.places, field.trim]


def _grid(grid: Grid) -> dict:
    rows = [[_cell(value) for value in row] for row in grid.rows]
    return {"title": str(grid.title), "fields": [_field(each) for each in grid.fields], "rows": rows}


def _part(part: Step | Grid | Words) -> Any:
    if isinstance(part, Step):
        return [str(part.label), str(part.working), str(part.result), str(part.article)]
    return _grid(part) if isinstance(part, Grid) else str(part)


def _explanation(explanation: Explanation) -> list:
    sections = [[str(each.title), [_part(part) for part in each.parts]] for each in explanation.sections]
    return [str(explanation.title), int(explanation.amount_fen), sections]


class Workings:
    """What `pack` made, read back."""

    def __init__(self, packed: bytes) -> None:
        self._held = json.loads(zlib.decompress(packed))

    def explanation(self, party: str, day: str, item: str) -> Explanation | None:
        if (held := self._held["lines"].get(_key(party, day, item))) is None:
            return None
        title, amount_fen, sections = held
        return Explanation(title, amount_fen, [Section(name, [*map(_read_part, parts)]) for name, parts in sections])

    def details(self) -> list[Grid]:
        return [_read_grid(each) for each in self._held["details"]]

    def checks(self) -> list[CheckBlock]:
        return [
            CheckBlock(_read_grid(inputs), [(Field(*field), formula) for field, formula in formulas])
            for inputs, formulas in self._held["checks"]
        ]


def _read_part(held: Any) -> Step | Grid | Words:
    if isinstance(held, list):
        return Step(*held)
    return _read_grid(held) if isinstance(held, dict) else held


def _read_grid(held: dict) -> Grid:
    rows = [[_read_cell(value) for value in row] for row in held["rows"]]
    return Grid(held["title"], [Field(*each) for each in held["fields"]], rows)


def _read_cell(held: Any) -> Any:
    return _TYPES[held[0]](held[1]) if isinstance(held, list) else held
