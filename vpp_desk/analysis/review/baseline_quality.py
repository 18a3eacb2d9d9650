"""How well a market's baseline predicts each account's load on days when it was not asked to respond.

Hourly means are compared, as in PJM's test of a customer baseline. These are statistics, so floats are used.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from vpp_desk.analysis.review.held_load import HeldLoad
from vpp_desk.core.curves import LOAD_SCALE, for_drawing
from vpp_desk.core.portfolio_tables import EXCLUDED_DAYS
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Baselines, Market

if TYPE_CHECKING:
    import pandas as pd  # It is slow to load, so the functions that run on a worker import it for themselves.

RRMSE_LIMIT = 0.2
LEAST_DAYS = 5
_FLOAT_NOISE = 1e-9  # an error of exactly 20% is not above 20%


@dataclass(frozen=True, kw_only=True)
class Quality:
    account: str
    days: int = 0  # those that could be compared
    mean_kw: float | None = None  # of the load's size, so that an exporter's hours do not cancel its importing ones
    bias: float | None = None  # the mean of baseline less load, as a share of `mean_kw`
    rrmse: float | None = None  # the root mean square of baseline less load, as a share of `mean_kw`
    worst_day: date | None = None

    @property
    def is_judged(self) -> bool:
        return self.rrmse is not None and self.days >= LEAST_DAYS

    @property
    def is_unreliable(self) -> bool:
        return self.is_judged and (self.rrmse or 0) > RRMSE_LIMIT + _FLOAT_NOISE


def baseline_kw(baselines: Baselines) -> np.ndarray:
    """The baselines as floats shaped (accounts, 96), with NaN where there is none."""
    counts = np.asarray(baselines.counts, dtype=float)
    return np.asarray(baselines.sums, dtype=float) / np.where(counts > 0, counts, np.nan) / LOAD_SCALE


def replay(
    market: Market,
    source: Source,
    accounts: Sequence[str],
    days: Sequence[date],
    hours: Sequence[int],
    responded: Mapping[date, Collection[str]],
    progress: Progress = silent,
) -> list[Quality]:
    """Each account's quality, worst first. A market without baselines has none.

    The days on which an account responded, and its excluded days, are left out.
    """
    if not accounts or not days:
        return []
    left_out = {day: set(responded.get(day, ())) for day in days}
    for row in source.rows(EXCLUDED_DAYS, min(days), max(days)):
        left_out.get(row["day"], set()).add(row["account"])
    source = HeldLoad(source, market.id, accounts)
    errors_by_day = {}
    for done, day in enumerate(days):
        progress(done, len(days))
        quiet = [account for account in accounts if account not in left_out[day]]
        if not quiet:
            continue
        baselines = market.baselines(source, day, quiet)
        if len(baselines.accounts):
            points, _ = source.fitted_load(market.id, baselines.accounts, [day])
            errors_by_day[day] = _day_errors(baselines, for_drawing(points[:, 0]), hours)
    if not errors_by_day:
        return []
    compared = _qualities(errors_by_day)
    qualities = [compared.get(account) or Quality(account=account) for account in accounts]
    return sorted(qualities, key=lambda each: (not each.is_judged, -(each.rrmse or 0), each.account))


def _hourly(points_kw: np.ndarray, hours: Sequence[int]) -> np.ndarray:
    return points_kw.reshape(len(points_kw), 24, 4).mean(axis=2)[:, hours]


def _day_errors(baselines: Baselines, load_kw: np.ndarray, hours: Sequence[int]) -> "pd.DataFrame":
    """A row for each account, with its sums over the hours in which both baseline and load are known."""
    import pandas as pd

    actual_kw = _hourly(load_kw, hours)
    error_kw = _hourly(baseline_kw(baselines), hours) - actual_kw
    is_known = ~np.isnan(error_kw)
    sums = {
        "hours": is_known.sum(axis=1),
        "size_kw": np.where(is_known, np.abs(actual_kw), 0).sum(axis=1),
        "error_kw": np.nansum(error_kw, axis=1),
        "squared_error": np.nansum(error_kw**2, axis=1),
    }
    return pd.DataFrame(sums, index=list(baselines.accounts))


def _qualities(errors_by_day: Mapping[date, "pd.DataFrame"]) -> dict[str, Quality]:
    """The quality of each account that has any hour to compare.

    All accounts are worked out at once: a long loop of tiny NumPy calls keeps the window's thread from its turn.
    """
    import pandas as pd

    errors = pd.concat(errors_by_day, names=["day", "account"])
    errors = errors[errors["hours"] > 0]
    if errors.empty:
        return {}
    by_account = errors.groupby("account")
    sums = by_account.sum()
    mean_kw = sums["size_kw"] / sums["hours"]
    daily_mean_square = (errors["squared_error"] / errors["hours"]).unstack("day").sort_index(axis="columns")
    table = pd.DataFrame(
        {
            "days": by_account.size(),
            "mean_kw": mean_kw,
            "bias": sums["error_kw"] / sums["hours"] / mean_kw,
            "rrmse": (sums["squared_error"] / sums["hours"]) ** 0.5 / mean_kw,
            "worst_day": daily_mean_square.idxmax(axis="columns"),
        }
    )
    qualities = {}
    for account, days, mean, bias, rrmse, worst_day in table.itertuples(name=None):
        # An error cannot be given as a share of no load at all.
        shares = {"bias": bias, "rrmse": rrmse} if mean else {}
        qualities[account] = Quality(account=account, days=days, mean_kw=mean, worst_day=worst_day, **shares)
    return qualities
