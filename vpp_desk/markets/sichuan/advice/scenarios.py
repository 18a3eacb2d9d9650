"""Many possible tomorrows, with the response that each account would be credited with in each.

The advice depends on the order of the random draws: first the shock that all accounts share, and then for each batch of
accounts its load and its cuts.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from fractions import Fraction

import numpy as np

from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.source import Source
from vpp_desk.markets.sichuan.advice.averages import known_mean, mean_where, ratio
from vpp_desk.markets.sichuan.advice.coming_load import ComingDay, coming_load
from vpp_desk.markets.sichuan.advice.habits import even_quantiles, habits
from vpp_desk.markets.sichuan.advice.history import History, HistoryReader
from vpp_desk.markets.sichuan.advice.past_cuts import past_cuts
from vpp_desk.markets.sichuan.bids.limits import Bidder

_SEED = 232  # fixed, so that the same portfolio always gets the same advice
_BATCH = 1000  # accounts at a time, which bounds the load held in memory
# A large pool averages its own luck out, and so needs fewer scenarios.
_ACCOUNTS_TIMES_SCENARIOS = 400_000
_FEWEST_SCENARIOS = 300
_MOST_SCENARIOS = 2000
_EXPORTING = 0.01  # an account is an exporter if more than this share of its points are below 0


@dataclass(frozen=True, kw_only=True)
class Scenarios:
    """`response_kw` is by bidder, scenario and hour. The other arrays are by bidder, and explain its bid."""

    response_kw: np.ndarray  # 0 where the hour would be invalid
    events: np.ndarray  # past events with a known outcome
    acted: np.ndarray  # in how many of them it seems to have cut
    cut_kw: np.ndarray  # what it cuts when it acts
    headroom_kw: np.ndarray  # its baseline less its likely load; NaN without either
    void_chance: np.ndarray  # that one point above the baseline maximum voids an hour in which it responds

    @classmethod
    def joined(cls, batches: Sequence["Scenarios"]) -> "Scenarios":
        arrays = {}
        for field in fields(cls):
            arrays[field.name] = np.concatenate([getattr(batch, field.name) for batch in batches])
        return cls(**arrays)


@dataclass(frozen=True, kw_only=True)
class _SharedDraws:
    """What is the same for every account in a scenario."""

    day_draws: np.ndarray  # from 0 to 1: they pick the recent day whose forecast error recurs
    shock: np.ndarray  # standard normal: it makes all cuts deeper or shallower


def scenarios(
    source: Source, day: date, hours: Sequence[int], bidders: Sequence[Bidder], progress: Progress = silent
) -> Scenarios:
    rng = np.random.default_rng(_SEED)
    reader = HistoryReader(source, day)
    coming = ComingDay(day=day, workday=source.calendar.is_workday(day), hours=list(hours))
    count = int(np.clip(_ACCOUNTS_TIMES_SCENARIOS // len(bidders), _FEWEST_SCENARIOS, _MOST_SCENARIOS))
    shared = _SharedDraws(day_draws=even_quantiles(count), shock=rng.standard_normal(count))
    batches = []
    for start in range(0, len(bidders), _BATCH):
        progress(start, len(bidders))
        batch = bidders[start : start + _BATCH]
        history = reader.read([bidder.number for bidder in batch])
        batches.append(_batch_scenarios(batch, history, coming, shared, rng))
    return Scenarios.joined(batches)


def _batch_scenarios(
    bidders: Sequence[Bidder], history: History, coming: ComingDay, shared: _SharedDraws, rng: np.random.Generator
) -> Scenarios:
    declared_kw = np.array([float(bidder.account.max_kw or 0) for bidder in bidders])
    same_type = history.workday == coming.workday
    usual_kw = mean_where(history.load_kw[:, :, coming.hours], same_type[:, None, None], axis=(1, 2, 3))
    cuts_its_load = _cuts_a_share_of_its_load(bidders, history, usual_kw)

    cuts = past_cuts(history, fixed_base_kw=np.where(cuts_its_load, np.nan, declared_kw))
    learnt = habits(cuts, declared_share=np.where(cuts_its_load, ratio(declared_kw, usual_kw), 1))
    load = coming_load(history, cuts.uncut_kw, coming, shared.day_draws, rng)
    share = learnt.draw_shares(rng, shared.shock)[:, :, None]

    # From here on, arrays are by bidder, scenario and hour.
    follows_load = cuts_its_load[:, None, None] & ~np.isnan(load.mean_kw)
    fixed_base_kw = np.where(cuts_its_load, usual_kw, declared_kw)[:, None, None]
    cut_kw = share * np.where(follows_load, load.mean_kw, fixed_base_kw)
    peak_cut_kw = share * np.where(follows_load, load.peak_kw, fixed_base_kw)

    baseline_avg_kw = _as_floats([bidder.baseline_avg_kw for bidder in bidders], coming.hours)
    baseline_max_kw = _as_floats([bidder.baseline_max_kw for bidder in bidders], coming.hours)
    below_baseline_kw = np.nan_to_num(baseline_avg_kw[:, None] - load.mean_kw)
    response_kw = np.maximum(below_baseline_kw + cut_kw, 0)
    void = load.peak_kw - peak_cut_kw > baseline_max_kw[:, None]
    acts = share > 0
    return Scenarios(
        response_kw=np.where(void, 0, response_kw).astype(np.float32),
        events=learnt.events,
        acted=learnt.acted,
        cut_kw=np.nan_to_num(mean_where(cut_kw, acts, axis=(1, 2))),
        headroom_kw=known_mean(baseline_avg_kw - load.expected_kw, axis=1),
        void_chance=np.nan_to_num(mean_where(void.astype(float), acts, axis=(1, 2))),
    )


def _cuts_a_share_of_its_load(bidders: Sequence[Bidder], history: History, usual_kw: np.ndarray) -> np.ndarray:
    """A battery or an exporter can shed more than it draws, so its cuts are a share of its declared maximum."""
    exports = (history.load_kw < 0).mean(axis=(1, 2, 3)) > _EXPORTING
    stores = np.array([bidder.account.category == "storage" for bidder in bidders])
    return (usual_kw > 0) & ~exports & ~stores


def _as_floats(baselines_kw: Sequence[Mapping[int, Fraction | None]], hours: Sequence[int]) -> np.ndarray:
    """By bidder and hour, with NaN where there is no baseline."""
    floats = np.full((len(baselines_kw), len(hours)), np.nan)
    for row, by_hour in enumerate(baselines_kw):
        for column, hour in enumerate(hours):
            kw = by_hour[hour]
            if kw is not None:
                floats[row, column] = float(kw)
    return floats
