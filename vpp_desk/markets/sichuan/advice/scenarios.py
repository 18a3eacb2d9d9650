"""Many possible tomorrows: the response that each account would be credited with in each."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date

import numpy as np

from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.source import Source
from vpp_desk.markets.sichuan.advice.averages import mean_where, ratio
from vpp_desk.markets.sichuan.advice.coming_load import coming_load
from vpp_desk.markets.sichuan.advice.habits import habits
from vpp_desk.markets.sichuan.advice.history import History, Past
from vpp_desk.markets.sichuan.advice.past_cuts import past_cuts
from vpp_desk.markets.sichuan.bids.limits import Bidder

_SEED = 232  # fixed, so that the same portfolio always gets the same advice
_BATCH = 1000  # accounts at a time, which bounds the load held in memory
_FEWEST, _MOST, _CELLS = 300, 2000, 400_000  # scenarios: a large pool averages its own luck out, and needs fewer


@dataclass(frozen=True)
class Scenarios:
    """Arrays are by bidder."""

    response_kw: np.ndarray  # and by scenario and hour; 0 where the hour would be invalid
    events: np.ndarray  # past events with a known outcome
    acted: np.ndarray  # and in how many of them it seems to have cut
    cut_kw: np.ndarray  # what it cuts when it acts
    headroom_kw: np.ndarray  # its baseline less its likely load; NaN without either
    voided: np.ndarray  # the chance that one point above the baseline maximum voids an hour in which it responds


def scenarios(
    source: Source, day: date, hours: Sequence[int], bidders: Sequence[Bidder], progress: Progress = silent
) -> Scenarios:
    rng = np.random.default_rng(_SEED)
    past = Past(source, day)
    count = int(np.clip(_CELLS // len(bidders), _FEWEST, _MOST))
    shared = (np.arange(count) + 0.5) / count, rng.standard_normal(count)
    parts = []
    for start in range(0, len(bidders), _BATCH):
        progress(start, len(bidders))
        batch = bidders[start : start + _BATCH]
        history = past.of([bidder.account.account for bidder in batch])
        parts.append(_batch(history, day, source.calendar.is_workday(day), list(hours), batch, shared, rng))
    return Scenarios(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(Scenarios)))


def _batch(
    history: History,
    day: date,
    workday: bool,
    hours: list[int],
    bidders: Sequence[Bidder],
    shared: tuple[np.ndarray, np.ndarray],
    rng: np.random.Generator,
) -> Scenarios:
    declared_kw = np.array([float(bidder.account.max_kw or 0) for bidder in bidders])
    usual_kw = mean_where(history.load[:, :, hours], (history.workday == workday)[:, None, None], (1, 2, 3))
    # A battery or an exporter can shed more than it draws, so its cuts are not a share of its load.
    exports = (history.load < 0).mean(axis=(1, 2, 3)) > 0.01
    by_share = (usual_kw > 0) & ~exports & np.array([bidder.account.category != "storage" for bidder in bidders])
    cuts = past_cuts(history, np.where(by_share, np.nan, declared_kw))
    learnt = habits(cuts, np.where(by_share, ratio(declared_kw, usual_kw), 1))
    load = coming_load(history, cuts.uncut, day.toordinal(), workday, hours, shared[0], rng)
    share = learnt.draw(rng, shared[1])[:, :, None]
    average, maximum = (
        np.array([[np.nan if (kw := given[hour]) is None else float(kw) for hour in hours] for given in each])[:, None]
        for each in ([b.baseline_avg for b in bidders], [b.baseline_max for b in bidders])
    )
    base_kw = np.where(by_share, usual_kw, declared_kw)[:, None, None]
    follows = by_share[:, None, None] & ~np.isnan(load.mean_kw)
    cut_kw, peak_cut_kw = (share * np.where(follows, kw, base_kw) for kw in (load.mean_kw, load.peak_kw))
    response_kw = np.maximum(np.nan_to_num(average - load.mean_kw) + cut_kw, 0)
    void = load.peak_kw - peak_cut_kw > maximum
    return Scenarios(
        np.where(void, 0, response_kw).astype(np.float32),
        learnt.events,
        learnt.acted,
        np.nan_to_num(mean_where(cut_kw, share > 0, (1, 2))),
        mean_where(average[:, 0] - load.expected_kw, True, 1),
        np.nan_to_num(mean_where(void.astype(float), share > 0, (1, 2))),
    )
