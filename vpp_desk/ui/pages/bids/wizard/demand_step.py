"""The first step: the demand that is bid on."""

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import tr
from vpp_desk.core.progress import Progress
from vpp_desk.services.bids import drafting
from vpp_desk.services.bids.bid import Bid
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.kit.widgets import STRETCH, Banner, Part, card, column, holder, label, row, scrolling
from vpp_desk.ui.pages.bids.wizard.accounts_step import accounts_taking_part
from vpp_desk.ui.pages.bids.wizard.advice_bar import preferred_stance
from vpp_desk.ui.pages.bids.wizard.flow import Stage
from vpp_desk.ui.pages.bids.wizard.step import Step


class DemandStep(Step):
    stage = Stage.DEMAND

    def build(self) -> list[Part]:
        self.form = Form(self.flow.round.demand_columns)
        self.banner = Banner()
        self.form.set_row(self.flow.demand)
        content = card(label(self.flow.round.description, "muted", wrap=True), self.form, self.banner)
        kept = tr("From the next step on, all that you enter is saved as you go. You can close and go on later.")
        middle = row(STRETCH, (column(content, label(kept, "hint", wrap=True)), 4), STRETCH)
        return [(scrolling(holder(column(STRETCH, middle, STRETCH, STRETCH))), 1)]

    def nextId(self) -> int:
        """The accounts step is skipped where it would have nothing to say."""
        bid = self.flow.bid
        if bid is None or not bid.has_grid:
            return Stage.ACCOUNTS
        is_about_accounts = bid.sheet.left_out or bid.sheet.roster or accounts_taking_part(bid)
        return Stage.ACCOUNTS if is_about_accounts else Stage.BIDS

    def may_leave(self) -> bool:
        demand = self.form.row()
        self.banner.say()
        if demand is None:
            return False
        if self.flow.bid and demand == self.flow.bid.demand:
            return True
        stance = None if self.flow.copying else preferred_stance()
        self.flow.work(
            tr("Working out limits and advice…"),
            lambda progress: self._start_bid(demand, stance, progress),
            self._started,
            self._refused,
            writes=True,
        )
        return False

    def _start_bid(self, demand: Row, stance: str | None, progress: Progress) -> Bid:
        portfolio = self.session.portfolio
        bid = drafting.start(portfolio, self.flow.round, demand, self.flow.bid, stance, progress)
        if self.flow.copying:
            bid.rows = drafting.copy_earlier(portfolio, bid, self.flow.copying).rows
        progress(1, 1)
        if bid.has_grid:
            drafting.save_draft(portfolio, bid, self.session.now())
        return bid

    def _started(self, bid: Bid) -> None:
        self.flow.bid = bid
        self.flow.copying = None
        self.flow.advance()

    def _refused(self, refusal: Refused) -> None:
        of_no_field = self.form.show_findings(refusal.findings)
        self.banner.say("\n".join(str(each.message) for each in of_no_field[:6]), "bad")
