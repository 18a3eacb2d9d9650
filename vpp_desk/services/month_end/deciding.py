"""Deciding a difference: accepting it, appealing against it, or adopting the exchange's reading of a rule."""

from collections.abc import Sequence
from dataclasses import replace

from vpp_desk.analysis.month_end.comparison import Comparison, Difference
from vpp_desk.analysis.month_end.records import Decision
from vpp_desk.analysis.month_end.remedies import Remedy
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.money import yuan
from vpp_desk.core.month_end_tables import ACCEPT, DECISIONS, POOL
from vpp_desk.core.portfolio_tables import PARAMETERS
from vpp_desk.core.rules import ALWAYS
from vpp_desk.core.tables import Records
from vpp_desk.core.typed_rows import as_records
from vpp_desk.services.month_end.exchange_statements import RECONCILE, rows_of_month
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.portfolio import Portfolio


def decide(
    portfolio: Portfolio, comparison: Comparison, differences: Sequence[Difference], decision: str, grounds: str = ""
) -> None:
    """Accepts or appeals these differences. Accepting books each in the ledger, as a line of its own."""
    if decision == ACCEPT:
        _refuse_strangers(comparison, differences)
    month = comparison.settlement.month
    with portfolio.change(RECONCILE, grounds) as change:
        held = as_records(Decision, rows_of_month(portfolio.source(), DECISIONS, comparison.market.id, month))
        earlier_decisions = {each.key: each for each in held}
        rows = []
        for difference in differences:
            earlier = earlier_decisions.get(difference.key)
            if earlier and earlier.decision == decision and earlier.exchange_fen == difference.theirs_fen:
                # The same decision again keeps what has been recorded of it.
                decided = replace(earlier, grounds=grounds or earlier.grounds)
            else:
                decided = _new_decision(comparison, difference, decision, grounds)
            rows.append(vars(decided) | {"month": month})
        change.put(Records.of(DECISIONS, rows))


def _refuse_strangers(comparison: Comparison, differences: Sequence[Difference]) -> None:
    known = {POOL, OPERATOR_PARTY, *comparison.settlement.source.accounts}
    if strangers := {difference.key.party for difference in differences} - known:
        cause = msg("Account {account} is not in the portfolio, so nothing can be booked to it", account=min(strangers))
        raise Refused(error("unknown-account", cause))


def _new_decision(comparison: Comparison, difference: Difference, decision: str, grounds: str) -> Decision:
    key = difference.key
    return Decision(
        market=comparison.market.id,
        party=key.party,
        period=key.period,
        item=key.item,
        decision=decision,
        exchange_yuan=yuan(difference.theirs_fen),
        published_on=comparison.statement.published[key.period],
        grounds=grounds or None,
    )


def withdraw(portfolio: Portfolio, decisions: Sequence[Row]) -> None:
    with portfolio.change(RECONCILE) as change:
        change.remove(DECISIONS, [DECISIONS.key_of(row) for row in decisions])


def track_appeals(portfolio: Portfolio, appeals: Sequence[Row], values: Row) -> None:
    """Records some of `filed_on`, `answered_on` and `outcome`. A rejected appeal books the exchange's figure."""
    rows = [row | values for row in appeals]
    for appeal in as_records(Decision, rows):
        if appeal.filed_on and appeal.filed_on < appeal.published_on:
            raise Refused(error("too-early", msg("This is before the statement was published"), column="filed_on"))
        if appeal.answered_on and appeal.answered_on < (appeal.filed_on or appeal.published_on):
            raise Refused(error("too-early", msg("This is before the appeal was filed"), column="answered_on"))
    with portfolio.change(RECONCILE) as change:
        change.put(Records.of(DECISIONS, rows))


def adopt(portfolio: Portfolio, remedy: Remedy) -> None:
    """Sets the remedy's switch, for every month that is open."""
    name = remedy.parameter.column.id
    held = portfolio.source().rows(PARAMETERS, market=remedy.rule_set, parameter=name)
    row = {"market": remedy.rule_set, "parameter": name, "start": ALWAYS, "value": remedy.value.id}
    save_rows(portfolio, PARAMETERS, [row], replacing=map(PARAMETERS.key_of, held))
