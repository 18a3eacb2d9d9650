"""The unit and multiplier of a sheet's load: from its headers, rows and titles, or else from the user."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.cells import number_in, tidy
from vpp_desk.core.i18n import Words, msg
from vpp_desk.importing import limits
from vpp_desk.importing.cells.units import ENERGY, LOAD_UNITS, POWER, READING, Unit, unit_name
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.load.layout import Layout
from vpp_desk.importing.load.names import PRIMARY, Quantity, Rank, quantity
from vpp_desk.importing.problems import Problems, ask, some

_RATIO = re.compile("倍率|变比|(?<![a-z])[cp]t(?![a-z])")


@dataclass(frozen=True)
class Scale:
    measure: str = POWER
    sizes: Sequence[Fraction] = ()  # of each value column's unit, in kW or kWh
    row_sizes: Mapping[str, Fraction] = field(default_factory=dict)  # by a unit column's text; 0 for another quantity

    @property
    def unit(self) -> Unit:
        return Unit(POWER if self.measure == POWER else ENERGY, self.sizes[0])

    @property
    def name(self) -> str:
        return READING if self.measure == READING else unit_name(self.unit)


def scale_of(
    columns: Sequence[Quantity],
    kind: Quantity,
    unit_texts: Sequence[str],
    titles: str,
    title_unit: Unit | None,
    choices: Choices,
    problems: Problems,
) -> Scale:
    """The nearest statement counts: a column's header, its row's unit, its row's kind, then the titles."""
    given, row_sizes, row_unit = LOAD_UNITS.get(choices.unit), *_row_units(unit_texts, kind)
    general = row_unit or kind.unit or (title_unit if title_unit and title_unit.measure in (POWER, ENERGY) else None)
    units = [each.unit or general for each in columns]
    measures = {unit.measure for unit in units if unit}
    named = _named_measure([*columns, kind], titles, bool(measures))
    said = READING if named == READING and POWER not in measures else next(iter(measures), named)
    if given and (choices.overrule or not said or (not measures and given.measure == said)):
        others = {text: size and given.size for text, size in row_sizes.items()}
        return Scale(given.measure, [given.size] * len(units), others)
    if len(measures) > 1 or (measures and not all(units)) or (named == ENERGY and measures != {ENERGY}):
        ask("unit", msg("The unit of the values is not clear; say whether they are kW, MW, kWh, MWh or readings"))
    if not said:
        problems.note("default-unit", msg("The file states no unit, so the load was taken as kW"))
    measure = READING if choices.unit == READING and said == ENERGY else said or POWER
    scale = Scale(measure, [unit.size if unit else Fraction(1) for unit in units], row_sizes)
    if given and scale.name != choices.unit:
        problems.file_wins(scale.name, choices.unit)
    return scale


def _row_units(texts: Sequence[str], kind: Quantity) -> tuple[dict[str, Fraction], Unit | None]:
    stated = {text: quantity(text) for text in texts}
    wanted = max((each.rank for each in stated.values() if each.unit), default=None)
    if kind.measure:
        wanted = Rank.POWER if kind.measure == POWER else Rank.ENERGY
    units = {text: each.unit for text, each in stated.items() if each.unit and each.rank == wanted}
    others = {text: Fraction(0) for text, each in stated.items() if each.rank is not Rank.UNKNOWN}
    return others | {text: unit.size for text, unit in units.items()}, next(iter(units.values()), None)


def _named_measure(quantities: Sequence[Quantity], titles: str, has_unit: bool) -> str:
    """READING or ENERGY where words such as 示值 or 电量 say so, whatever the unit."""
    if any(each.rank is Rank.READING for each in quantities):
        return READING
    if any(each.rank is Rank.ENERGY and not each.unit for each in quantities):
        return ENERGY
    if any(each.rank is Rank.POWER for each in quantities):
        return ""
    ranks = {quantity(word).rank for word in re.sub(r"单位\S*", "", titles).split()}
    if Rank.READING in ranks:
        return READING
    return ENERGY if Rank.ENERGY in ranks and not has_unit and not re.search("负荷|功率", titles) else ""


def multipliers_in(
    row: Sequence[str], positions: Sequence[int], layout: Layout, choices: Choices, problems: Problems
) -> list[Fraction]:
    """Each value column's, from a row of the header; none where the user's stands in for an incomplete row."""
    numbers = [number_in(tidy(row[at])) if at < len(row) else None for at in positions]
    found = [Fraction(number) for number in numbers if number and 0 < number <= limits.MULTIPLIER]
    if len(found) < len(positions) or "multiplier" in layout.roles:
        if not choices.multiplier:
            ask("multiplier", _which_multiplier())
        return []
    shown = some(dict.fromkeys(numbers))
    problems.note("multiplied", msg("The values were multiplied by {multiplier}", multiplier=shown))
    if choices.multiplier and set(numbers) != {choices.multiplier}:
        problems.file_wins(shown, choices.multiplier)
    return found


def _which_multiplier() -> Words:
    return msg("The file mentions a multiplier or transformer ratio; say which multiplier applies, or 1")


def multiplier_of(layout: Layout, measure: str, words: str, choices: Choices, problems: Problems) -> Decimal | None:
    """One for the whole sheet. A column of multipliers that does not apply is taken out of the layout.

    `words` are those that describe the values: their header, their kind of row and the titles.
    """
    header = layout.header
    roles = layout.roles
    given = choices.multiplier
    stated = header.facts.multiplier
    mapped = "multiplier" in choices.mapping
    multiplied = bool(PRIMARY.search(words)) and not mapped
    # Beside readings, a multiplier is theirs: the energy in the same row may well include it.
    in_doubt = measure != READING and not mapped and any(quantity(n).rank is Rank.READING for n in header.labels)
    if multiplied or in_doubt or (given and choices.overrule):
        roles.pop("multiplier", None)
        stated = None
    shown = f"“{header.labels[roles['multiplier']]}”" if "multiplier" in roles else stated or given
    if shown:
        problems.note("multiplied", msg("The values were multiplied by {multiplier}", multiplier=shown))
        if given and given != shown:
            problems.file_wins(shown, given)
    elif not (mapped or multiplied) and _RATIO.search(" ".join([header.titles, *header.labels]).lower()):
        ask("multiplier", _which_multiplier())
    elif measure == READING and not multiplied:
        problems.warn("no-multiplier", msg("No multiplier is stated, so the readings were used as they are"))
    return None if "multiplier" in roles else stated or given
