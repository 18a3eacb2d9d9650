"""Deadlines that the rule parameters give as a time of day."""

from datetime import date, datetime, time

from vpp_desk.core.rules import Rules


def moment(rules: Rules, parameter: str, day: date, on: date) -> datetime:
    """The time of day that the rules for `day` give, on the day `on`."""
    return datetime.combine(on, time.fromisoformat(rules.text(parameter, day)))
