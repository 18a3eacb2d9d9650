"""Short ways to state lines for the scene's July, and to compare them with ours."""

from decimal import Decimal

from tests.services.month_end.scene import DAY, FEE, MONTH, PUBLISHED, SICHUAN
from vpp_desk.services.month_end import exchange_statements
from vpp_desk.services.month_end.reconciling import Options, reconcile
from vpp_desk.services.settlement.settling import settle


def compared(portfolio, rows, **options):
    exchange_statements.import_statement(portfolio, SICHUAN, rows, PUBLISHED)
    return reconcile(portfolio, SICHUAN, MONTH, Options(**options)).comparison


def causes(comparison, item=FEE):
    return {each.key[0]: (each.cause.value, each.stake_fen) for each in comparison.differences if each.key[2] == item}


def bare(party, amount, item=FEE, day=str(DAY), **more):
    return {"party": party, "day": day, "item": item, "amount": Decimal(amount), **more}


def total_of(portfolio, party):
    return sum(line.amount_fen for line in settle(portfolio, SICHUAN, MONTH).lines if line.party == party)
