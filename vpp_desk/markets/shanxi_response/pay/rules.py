"""The rules of one day's window in one direction."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property

from vpp_desk.core.rules import Rules
from vpp_desk.markets.shanxi_response.words import (
    DIRECTION,
    SLOT_HOURS,
    UP,
    direction_cap,
    listing_price,
    slots_of,
    window_hours,
)

CLAWBACK_BANDS = (1, 2, 3)
"""The bands of deviation that draw a clawback (Art. 31). Band 0 is the deviation that is tolerated."""


@dataclass(frozen=True, kw_only=True)
class WindowRules:
    day: date
    direction: str
    hours: str  # Art. 20
    price_cap: Fraction  # Art. 20
    listing_price: Fraction  # Art. 21
    pass_ratio: Fraction  # the share of a call at which a slot passes (Art. 28(1))
    effective_share: Fraction  # the share of the called slots that must pass (Art. 28(2))
    assesses_effective: bool  # whether a failed slot is assessed in an effective window too (a reading of Art. 30)
    small_baseline_mw: Fraction  # the largest baseline whose deviation is judged in MW (Art. 31)
    edges_mw: tuple[Fraction, ...]  # where each band starts for a small baseline
    edge_shares: tuple[Fraction, ...]  # where each band starts for a larger one, as shares of it
    clawback_factors: tuple[Fraction, ...]  # by band, starting from band 0

    @classmethod
    def of(cls, rules: Rules, day: date, direction: str) -> "WindowRules":
        band_factors = [rules.number(f"band_{band}_factor", day) for band in CLAWBACK_BANDS]
        return cls(
            day=day,
            direction=direction,
            hours=window_hours(rules, day, direction),
            price_cap=direction_cap(rules, day, direction),
            listing_price=listing_price(rules, day, direction),
            pass_ratio=rules.number(f"{direction}_pass_pct", day) / 100,
            effective_share=rules.number("effective_pct", day) / 100,
            assesses_effective=rules.text("assess_effective_windows", day) == "yes",
            small_baseline_mw=rules.number("small_baseline_mw", day),
            edges_mw=tuple(rules.number(f"band_{band}_mw", day) for band in CLAWBACK_BANDS),
            edge_shares=tuple(rules.number(f"band_{band}_pct", day) / 100 for band in CLAWBACK_BANDS),
            clawback_factors=(Fraction(0), *band_factors),
        )

    @cached_property
    def slots(self) -> tuple[int, ...]:
        return slots_of(self.hours)

    @property
    def duration_hours(self) -> Fraction:
        return len(self.slots) * SLOT_HOURS

    @property
    def name(self) -> str:
        return f"{DIRECTION.shown(self.direction)} {self.hours}"

    @property
    def sign(self) -> int:
        """The way in which the load moves when the operator responds: it falls for up, and rises for down."""
        return -1 if self.direction == UP else 1

    def response_mw(self, baseline_mw: Fraction, load_mw: Fraction) -> Fraction:
        """Art. 28(1): the baseline less the load for up, and the load less the baseline for down."""
        return self.sign * (load_mw - baseline_mw)

    def band_edges_mw(self, baseline_mw: Fraction) -> tuple[Fraction, ...]:
        """The deviations beyond which each band applies: fixed under Art. 31(1), and relative under Art. 31(2)."""
        if baseline_mw <= self.small_baseline_mw:
            return self.edges_mw
        return tuple(share * baseline_mw for share in self.edge_shares)

    def band(self, baseline_mw: Fraction, load_mw: Fraction) -> int:
        """How many edges the deviation is beyond, whichever way the load strays."""
        deviation_mw = abs(load_mw - baseline_mw)
        return sum(deviation_mw > edge_mw for edge_mw in self.band_edges_mw(baseline_mw))
