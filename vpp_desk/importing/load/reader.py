"""One sheet of load to curves."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.progress import Progress
from vpp_desk.importing.cells.units import POWER, READING
from vpp_desk.importing.choices import ENDS, STARTS, Choices
from vpp_desk.importing.containers.sheets import Sheet
from vpp_desk.importing.load.layout import Layout
from vpp_desk.importing.load.meters import Metered, refuse_unnamed
from vpp_desk.importing.load.plan import Planner
from vpp_desk.importing.load.points import Points
from vpp_desk.importing.load.quarters import UNSTATED, Curves, Days, finished, in_quarters, joined, summed
from vpp_desk.importing.load.scan import Piece, Scan
from vpp_desk.importing.problems import Problems, ask
from vpp_desk.importing.structure.understanding import Understanding

_STEPS = (1, 3, 5, 15, 30, 60)


class LoadReader:
    def __init__(self, sheet: Sheet, layout: Layout, choices: Choices, seen: Understanding, problems: Problems) -> None:
        self.choices = choices
        self.seen = seen
        self.problems = problems
        self.plan = Planner(sheet, layout, choices, seen, problems).work_out()
        self.scan = Scan(sheet, self.plan, choices, seen, problems)
        self.metered: list[Metered] = []
        self._accounts: list[str] = []

    @property
    def accounts(self) -> list[str]:
        """By meter. The one list grows as the scan meets more."""
        if len(self._accounts) < len(self.scan.meters):
            self._accounts += [account for account, _ in list(self.scan.meters)[len(self._accounts) :]]
        return self._accounts

    def curves(self, progress: Progress) -> list[Curves]:
        axis = self.plan.axis
        pieces = self.scan.pieces(progress)
        whole_days = axis and axis.labelling and self.plan.scale.measure != READING
        parts: Iterable[Days] = self._from_rows(pieces) if whole_days else self._from_points(list(pieces))
        if self.plan.has_meters:
            parts = list(parts)
            self.metered = [Metered(list(self.scan.meters), parts)]
            if len(set(self.accounts)) < len(self.accounts) and parts:
                refuse_unnamed(self.metered[0], self.problems)
                parts = [summed(joined(parts), self.accounts, self.problems)]
        curves = [finished(part, self.accounts, self.problems) for part in parts]
        self._doubt_readings(curves)
        return curves

    def _admit(self, step: int) -> None:
        self.seen.step_minutes = max(step, self.seen.step_minutes)
        if step not in _STEPS:
            cause = msg("The points are {step} minutes apart, which cannot be turned into quarter hours", step=step)
            raise Refused(error("odd-step", cause))
        if step > 15 and not self.choices.spread:
            cause = msg(
                "The data has {count} points a day, not 96. It can be imported only if you choose to spread each "
                "over its quarter hours; if it is not load, name its table",
                count=1440 // step,
            )
            ask("spread", cause)
        if step > 15:
            self.problems.warn(
                "spread",
                msg("Points {step} minutes apart were spread over quarter hours, and are marked so", step=step),
            )
        elif step < 15:
            self.problems.note("averaged", msg("Points {step} minutes apart were averaged to quarter hours", step=step))

    def _label(self, stated: str, fitting: str = "") -> str:
        """`stated` is what the file says outright, and `fitting` what its stamps suggest."""
        given = self.choices.labels
        if stated and given and given != stated:
            self.problems.warn(
                "file-says", msg("The file's own labels show which end of the interval they mark, and were followed")
            )
        if not (stated or given or fitting):
            self.problems.note(
                "default-labels",
                msg("The time stamps fit both labellings, so they were taken as the starts of their intervals"),
            )
        self.seen.labels = stated or given or fitting or STARTS
        return self.seen.labels

    def _from_rows(self, pieces: Iterator[Piece]) -> Iterator[Days]:
        """Block by block, so that the exact values of a large file are never all in memory."""
        axis = self.plan.axis
        assert axis
        self._admit(axis.step)
        self._label(self.choices.labels or STARTS if axis.numbered else axis.labelling)
        for piece in pieces:
            count = len(piece.values)
            meter, day = (np.broadcast_to(each[:, 0], count) for each in (piece.meter, piece.day))
            stated = np.ones(piece.values.shape, bool)
            spread = np.zeros(count, bool)
            days = Days(meter, day, piece.row[:, 0], piece.values, piece.present, stated, spread, piece.denominator)
            yield in_quarters(days, axis.step, self.plan.scale.measure != POWER)

    def _from_points(self, pieces: list[Piece]) -> Iterator[Days]:
        if not pieces:
            return
        points, denominator = Points.of(pieces)
        pieces.clear()
        if not self.plan.axis:
            points.close_days()
        opens = ((points.at % 1440 == 0) & ~points.closing).any()
        stated = ENDS if points.closing.any() and not opens else self.plan.layout.labels
        points = points.in_order(self.accounts, self.problems)
        steps = points.steps()
        bare = points.span == 0
        if self.plan.scale.measure == READING:  # a reading is of an instant, so only a numbered one can be misplaced
            if not bare.all() and self._label("") == ENDS:
                points.at += points.span
        elif not bare.any():
            self.seen.labels = STARTS
        elif self._label(stated, points.labelling(steps)) == ENDS:
            points.at -= steps * bare
        for step in np.unique(steps).tolist():
            self._admit(step)
            own = points if (steps == step).all() else points.take(steps == step)
            for row in np.unique(own.row[own.at % step != 0]):
                self.problems.error(
                    "off-step", msg("This time is not on the {step}-minute step of the other points", step=step), row
                )
            if self.plan.scale.measure == READING:
                own = own.advances(step, self.accounts, self.problems)
            if len(own.at):
                yield in_quarters(own.days(step, denominator), step, self.plan.scale.measure != POWER)

    def _doubt_readings(self, curves: list[Curves]) -> None:
        """A register read as energy or power rises all day, from well above what it gains."""
        if not curves or self.plan.scale.measure == READING or self.choices.unit:
            return
        days = [day[day > UNSTATED] for day in curves[0].points(slice(20))]
        days = [day for day in days if len(day) > 48]
        if days and all((np.diff(day) >= 0).all() and (np.diff(day) > 0).mean() > 0.3 for day in days):
            cause = msg("The values only ever rise, as register readings do; check the unit")
            if re.search("正向|电能|电度|倍率", " ".join([*self.seen.series, *self.plan.layout.header.labels])):
                ask("unit", cause)  # these words name registers too
            self.problems.warn("rising", cause)
