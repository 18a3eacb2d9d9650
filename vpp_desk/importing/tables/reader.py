"""One sheet of a declared table to records. Each distinct text is parsed once, which keeps big tables fast."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from vpp_desk.core.cells import is_no_value, tidy
from vpp_desk.core.columns import Column, Kind
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.progress import Progress
from vpp_desk.core.tables import Records
from vpp_desk.importing.cells.stamps import DAY_MINUTES, Clock, parse_clock
from vpp_desk.importing.cells.units import LOAD_UNITS, POWER, Unit, parse_unit
from vpp_desk.importing.choices import ENDS, Choices
from vpp_desk.importing.containers.sheets import Block, Coded, Sheet, Wanted
from vpp_desk.importing.problems import Problems, ask, misfit, some
from vpp_desk.importing.structure.asides import Asides, filled_down
from vpp_desk.importing.structure.axes import Axis
from vpp_desk.importing.structure.dates import Dates
from vpp_desk.importing.structure.understanding import Understanding
from vpp_desk.importing.tables.cell_reader import Cell, CellReader
from vpp_desk.importing.tables.matching import Match, hit
from vpp_desk.markets import market

_IDENTIFYING = (Kind.ACCOUNT, Kind.DAY, Kind.MONTH, Kind.HOUR, Kind.TIME)


@dataclass(frozen=True)
class TableRows:
    records: Records
    rows: list[int]  # each record's row in the file
    labels: dict[str, str]  # each column's header there


class TableReader:
    def __init__(self, sheet: Sheet, match: Match, choices: Choices, seen: Understanding, problems: Problems) -> None:
        self.sheet = sheet
        self.match = match
        self.choices = choices
        self.problems = problems
        self.table = match.table
        self.header = match.header
        seen.layout = msg("Times across the columns") if match.axes else msg("A row for each record")
        dated = [at for name, at in match.positions.items() if self.table.by_id[name].kind is Kind.DAY]
        reader = CellReader(self.table.key, Dates(sheet, self.header, dated, choices, seen), sheet.shows_formats)
        self._cell: Callable[..., Cell] = cache(lambda name, *rest: reader.read(self.table.by_id[name], *rest))
        self._asides = Asides(
            self.header,
            problems,
            replace(self.header.facts, unit=self._assumed_unit()),
            ["unit", *(["day"] if "day" in match.given and not choices.day else [])],
        )
        self._keys = [
            at
            for name, at in match.positions.items()
            if name in self.table.key or (not self.table.key and self.table.by_id[name].kind in _IDENTIFYING)
        ]
        self._above = dict.fromkeys((at for n, at in match.positions.items() if self.table.by_id[n].required), "")
        self._by_point: dict[tuple, tuple[int, dict[str, Any]]] = {}

    def read(self, progress: Progress) -> TableRows:
        match = self.match
        labels = self.header.labels
        for name, positions in match.twice.items():
            names = some(labels[at] for at in positions)
            ask(
                "mapping",
                msg("Several columns could be {name}: {names}", name=self.table.by_id[name].name, names=names),
            )
        across = [at for axis in match.axes.values() for at in axis.positions]
        used = list(
            dict.fromkeys([*match.positions.values(), *across, *([] if match.kind_at is None else [match.kind_at])])
        )
        if ignored := [label for at, label in enumerate(labels) if at not in used and self.header.parts[at]]:
            self.problems.note("ignored", msg("Columns not used: {names}", names=some(ignored, 30)))
        columns: dict[str, Any] = {name: [] for name in (*match.positions, *match.given)}
        rows: list[int] = []
        for block in self.sheet.blocks(Wanted(self.header.end, self.header.width, used), progress):
            values, keep = self._block(block)
            if match.axes:
                self._unfold(block, values, keep)
                continue
            rows += block.rows[keep].tolist()
            for name, each in values.items():
                columns[name] += each[keep].tolist()
        if match.axes:
            rows, columns = self._unfolded([*columns, match.along, *filter(None, match.axes), *match.kinds])
        self._asides.report(max(rows, default=0))
        columns |= {name: [""] * len(rows) for name in self.table.key if name not in columns}
        records = Records(self.table, {name: columns[name] for name in self.table.by_id if name in columns})
        return TableRows(records, rows, {name: labels[at] for name, at in match.positions.items()})

    def _unit(self, column: Column, own: Unit | None = None) -> Unit | None:
        """A title's unit, or one that the user gave with the table's name, holds where a column states none."""
        wanted = parse_unit(column.unit)
        general = (self.header.facts.unit, LOAD_UNITS.get(self.choices.unit) if self.choices.table else None)
        fitting = (unit for unit in general if unit and wanted and unit.measure == wanted.measure)
        return own or self.match.units.get(column.id) or next(fitting, None)

    def _assumed_unit(self) -> Unit | None:
        """That of the powers whose headers state none, which a footnote must not contradict."""
        bare = [self.table.by_id[name] for name in self.match.found if not self.match.units.get(name)]
        units = (self._unit(column) or parse_unit(column.unit) for column in bare)
        return next((unit for unit in units if unit and unit.measure == POWER), self.header.facts.unit)

    def _marks_ends(self, at: int) -> bool:
        """Whether a column of quarter hours runs 00:15…24:00."""
        clocks = {parse_clock(row[at]) for row in self.sheet.head[self.header.end :] if at < len(row)}
        return Clock(0) not in clocks and (Clock(DAY_MINUTES) in clocks or self.choices.labels == ENDS)

    def _texts(self, block: Block, name: str) -> Coded:
        if name in self.match.given:
            return Coded(np.zeros(len(block.rows), int), [self.match.given[name]])
        texts = block.text[at := self.match.positions[name]]
        if self.choices.fill_down and at in self._above and len(block.rows):
            texts = filled_down(texts, self._above[at])
            self._above[at] = texts.texts[texts.codes[-1]]
        if self.table.by_id[name].kind is Kind.TIME and self._marks_ends(at):
            texts = Coded(texts.codes, [_interval_ending(text) for text in texts.texts])
        return texts

    def _block(self, block: Block) -> tuple[dict[str, np.ndarray], np.ndarray]:
        read: dict[str, tuple[Coded, list[Cell]]] = {}
        values: dict[str, np.ndarray] = {}
        odd = np.zeros(len(block.rows), bool)
        noted = np.zeros(len(block.rows), bool)
        for column in self.table.columns:
            if column.id not in self.match.positions and column.id not in self.match.given:
                continue
            texts = self._texts(block, column.id)
            unit = self._unit(column)
            units = [column.unit] * len(texts.texts)
            if column.id == "price" and not column.unit and "market" in values:  # it is in each row's market's unit
                markets = Coded.of([each or "" for each in values["market"]])
                pairs, codes = np.unique(texts.codes * len(markets.texts) + markets.codes, return_inverse=True)
                ids = [markets.texts[pair % len(markets.texts)] for pair in pairs]
                texts = Coded(codes, [texts.texts[pair // len(markets.texts)] for pair in pairs])
                units = [market(each).price_unit if each else "" for each in ids]
            cells = [self._cell(column.id, text, unit, wanted) for text, wanted in zip(texts.texts, units, strict=True)]
            read[column.id] = texts, cells
            values[column.id] = np.array([cell.value for cell in cells], object)[texts.codes]
            odd |= np.array([bool(cell.error) for cell in cells], bool)[texts.codes]
            noted |= np.array([bool(cell.warning) for cell in cells], bool)[texts.codes]
        odd[list(block.misfits)] = True
        for index in np.flatnonzero(odd | noted).tolist():
            row = int(block.rows[index])
            if self.problems.full or (odd[index] and self._asides.excuses(row, block.cells(index), self._keys)):
                continue
            if index in block.misfits:
                self.problems.error("misfit", misfit(block.misfits[index], self.header.width), row)
                continue
            for name, (texts, cells) in read.items():
                self._report(
                    cells[texts.codes[index]], row, self.match.positions.get(name), texts.texts[texts.codes[index]]
                )
        return values, ~odd

    def _report(self, cell: Cell, row: int, at: int | None, text: str) -> None:
        label = "" if at is None else self.header.labels[at]
        if cell.error:
            self.problems.error("bad-cell", cell.error, row, label, text)
        elif cell.warning:
            self.problems.warn("doubtful-cell", cell.warning, row, label, text)

    def _points(self, axis: Axis) -> list[int]:
        length = 60 if self.table.by_id[self.match.along].kind is Kind.HOUR else 15
        minutes = [clock.minute for clock in axis.clocks]
        bare = not any(clock.span for clock in axis.clocks)
        ends = bare and (DAY_MINUTES in minutes or (self.choices.labels == ENDS and 0 not in minutes))
        starts = [minute - length * ends for minute in minutes]
        coarse = len(starts) > 2 and length == 15 and axis.step != 15
        if coarse or any(c.span not in (0, length) for c in axis.clocks) or any(s % length or s < 0 for s in starts):
            cause = msg("The times in the header are not intervals of {length} minutes", length=length)
            raise Refused(error("bad-label", cause, self.header.end))
        return [start // length for start in starts]

    def _unfold(self, block: Block, values: dict[str, np.ndarray], keep: np.ndarray) -> None:
        """A record for each filled cell under a time. Rows and groups that give other columns of it join it."""
        match = self.match
        points = {name: self._points(axis) for name, axis in match.axes.items()}
        texts = {at: column.cells() for at, column in block.text.items()}
        for index in np.flatnonzero(keep).tolist():
            row = int(block.rows[index])
            own = {name: each[index] for name, each in values.items()}
            for group, axis in match.axes.items():
                name = group
                unit = None
                if match.kind_at is not None:
                    kind = texts[match.kind_at][index]
                    named = [(each, found.unit) for each in match.kinds if (found := hit(self.table.by_id[each], kind))]
                    if not named:
                        self.problems.warn(
                            "other-series", msg("Other quantities passed over: {names}", names=kind), row
                        )
                        continue
                    name, unit = named[0]
                column = self.table.by_id[name]
                for at, point in zip(axis.positions, points[group], strict=True):
                    if is_no_value(tidy(text := texts[at][index])):
                        continue
                    self._report(cell := self._cell(name, text, self._unit(column, unit), column.unit), row, at, text)
                    fixed = {**own, match.along: point}
                    identity = self.table.key_of(fixed) or tuple(fixed.values())
                    first, record = self._by_point.setdefault(identity, (row, {}))
                    if any(record.setdefault(k, value) != value for k, value in {**fixed, name: cell.value}.items()):
                        self.problems.conflict(" ".join(map(str, identity)), row, first)

    def _unfolded(self, names: list[str]) -> tuple[list[int], dict[str, list[Any]]]:
        held = list(self._by_point.values())
        for column in (self.table.by_id[name] for name in names):
            for row, record in held:
                if column.required and column.id not in record:
                    when = self.table.by_id[self.match.along].shown(record[self.match.along])
                    self.problems.error("bad-cell", msg("This is required"), row, f"{column.name} {when}")
                record.setdefault(column.id, column.store(None))
        return [row for row, _ in held], {name: [record[name] for _, record in held] for name in names}


def _interval_ending(text: str) -> str:
    clock = parse_clock(text)
    if not clock or clock.span:
        return text
    return "-".join(f"{minute // 60:02d}:{minute % 60:02d}" for minute in (clock.minute - 15, clock.minute))
