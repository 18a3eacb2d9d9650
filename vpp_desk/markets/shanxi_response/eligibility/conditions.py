"""The conditions that Art. 11 sets for the operator and its platform."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.i18n import Words
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_record
from vpp_desk.markets.shanxi_response.tables import CONDITIONS
from vpp_desk.markets.shanxi_response.words import MARKET_ID


@dataclass(frozen=True, kw_only=True)
class Condition:
    name: Words
    entered: Words
    met: bool | None  # None if nothing was entered


@dataclass(frozen=True, kw_only=True)
class _Answers:
    """The one row of the conditions table."""

    legal_entity: str | None = None
    good_credit: str | None = None
    grid_agreement: str | None = None
    encrypted: str | None = None
    zone_three: str | None = None
    delay_ms: int | None = None
    model_data_days: int | None = None
    running_data_minutes: Decimal | None = None


def operator_conditions(source: Source, day: date) -> list[Condition]:
    rules = source.rules(MARKET_ID)
    rows = source.rows(CONDITIONS)
    answers = as_record(_Answers, rows[0]) if rows else _Answers()
    most_delay_ms = rules.number("zone_three_delay_ms" if answers.zone_three == "yes" else "other_delay_ms", day)
    return [
        _must_be_yes("legal_entity", answers.legal_entity),
        _must_be_yes("good_credit", answers.good_credit),
        _must_be_yes("grid_agreement", answers.grid_agreement),
        _must_be_yes("encrypted", answers.encrypted),
        _at_most("delay_ms", answers.delay_ms, most_delay_ms),
        _at_most("model_data_days", answers.model_data_days, rules.number("model_data_days", day)),
        _at_most("running_data_minutes", answers.running_data_minutes, rules.number("running_data_minutes", day)),
    ]


def unmet_conditions(source: Source, day: date) -> list[Condition]:
    """The conditions that the answers fail. A question left blank fails none."""
    return [condition for condition in operator_conditions(source, day) if condition.met is False]


def _must_be_yes(column_id: str, answer: str | None) -> Condition:
    column = CONDITIONS.by_id[column_id]
    met = None if answer is None else answer == "yes"
    return Condition(name=column.name, entered=column.shown(answer), met=met)


def _at_most(column_id: str, value: Decimal | int | None, most: Fraction) -> Condition:
    column = CONDITIONS.by_id[column_id]
    met = None if value is None else value <= most
    return Condition(name=f"{column.label} ≤ {plain(most)}", entered=column.shown(value), met=met)
