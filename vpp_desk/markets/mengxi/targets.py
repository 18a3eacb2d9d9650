"""An award as a member needs it: the load to stay under in each hour."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.columns import HOUR
from vpp_desk.core.curves import LOAD_SCALE
from vpp_desk.core.i18n import tr
from vpp_desk.core.source import Source
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.mengxi.baseline import History


def target_lines(
    source: Source, day: date, stage: str, won_kw: Mapping[str, Mapping[int, Decimal]]
) -> dict[str, list[str]]:
    found = History(source, day, day).baselines(day, stage, list(won_kw))
    lines = {}
    for row, (account, hours) in enumerate(won_kw.items()):
        lines[account] = [tr("Account {account}:", account=account)]
        for hour, award_kw in sorted(hours.items()):
            line = tr("  {hour}: reduce by {award}", hour=HOUR.shown(hour), award=quantity(award_kw, "kW"))
            if found.known[row, hour]:
                most_kw = Fraction(int(found.sums[row, hour]), 4 * found.samples * LOAD_SCALE) - Fraction(award_kw)
                line = tr("{line}, to a mean of at most {most}", line=line, most=quantity(most_kw // 1, "kW"))
            lines[account].append(line)
    return lines
