"""The numbers of day-ahead settlement as they stand on one day, and the articles that they come from."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from vpp_desk.core.rules import Rules


@dataclass(frozen=True)
class Rates:
    full_pay_limit: Fraction  # of the award
    over_delivery_rate: Fraction
    pass_mark: Fraction  # of the award
    assessment_multiple: Fraction  # of the clearing price
    excess_multiple: Fraction
    apportioned_by_hour: bool

    @classmethod
    def of(cls, rules: Rules, day: date) -> "Rates":
        return cls(
            rules.number("full_pay_limit_pct", day) / 100,
            rules.number("over_delivery_rate", day),
            rules.number("pass_mark_pct", day) / 100,
            rules.number("assessment_multiple", day),
            rules.number("excess_charge_multiple", day),
            rules.text("assessment_apportioned_by", day) == "hour",
        )
