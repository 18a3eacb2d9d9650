"""The first two steps: the demand, and who may bid on it."""

from vpp_desk.core.columns import ACCOUNT, Row
from vpp_desk.core.findings import Place, Refused
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.core.progress import Progress
from vpp_desk.services.bids import bidding
from vpp_desk.services.bids.bidding import Bid
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.kit.grid_view import GridView
from vpp_desk.ui.kit.widgets import STRETCH, Banner, Part, card, column, holder, label, row, scrolling
from vpp_desk.ui.pages.bids.wizard.advice_bar import preferred_stance
from vpp_desk.ui.pages.bids.wizard.roster_editor import RosterEditor
from vpp_desk.ui.pages.bids.wizard.step import Stage, Step


def _taking_part(bid: Bid) -> list[str]:
    return list(dict.fromkeys(each["account"] for each in bid.rows if each.get("account")))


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
        bid = self.flow.bid
        about_accounts = not bid or not bid.has_grid or bid.sheet.left_out or bid.sheet.roster or _taking_part(bid)
        return Stage.ACCOUNTS if about_accounts else Stage.BIDS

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
            lambda progress: self._open(demand, stance, progress),
            self._opened,
            self._refused,
            writes=True,
        )
        return False

    def _open(self, demand: Row, stance: str | None, progress: Progress) -> Bid:
        portfolio = self.session.portfolio
        bid = bidding.start(portfolio, self.flow.round, demand, self.flow.bid, stance, progress)
        if self.flow.copying:
            bid.rows = bidding.copy_earlier(portfolio, bid, self.flow.copying).rows
        progress(1, 1)
        if bid.has_grid:
            bidding.save_draft(portfolio, bid, self.session.now())
        return bid

    def _opened(self, bid: Bid) -> None:
        self.flow.bid = bid
        self.flow.copying = None
        self.flow.advance()

    def _refused(self, refusal: Refused) -> None:
        self.banner.say("\n".join(str(each.message) for each in self.form.show_findings(refusal.findings)[:6]), "bad")


class AccountsStep(Step):
    stage = Stage.ACCOUNTS

    def build(self) -> list[Part]:
        self.editor = RosterEditor(self.flow, roster) if (roster := self.bid.sheet.roster) else None
        if self.editor:
            return [(self.editor, 1)]
        causes: dict[str, list[str]] = {}
        for account, cause in self.bid.sheet.left_out:
            causes.setdefault(account, []).append(str(cause))
        inside = _taking_part(self.bid)
        known = self.bid.source.accounts
        numbers = [*causes, *(account for account in inside if account not in causes)]
        out = tr("Left out")
        taking = tr("Takes part")
        rows = [
            [
                each,
                known[each].member if each in known else "",
                out if each in causes else taking,
                "; ".join(causes.get(each, ())),
            ]
            for each in numbers
        ]
        fields = [Field(ACCOUNT.label), Field(tr("Member")), Field(tr("In this bid")), Field(tr("Why it is left out"))]
        counts = tr("{count} accounts are left out", count=len(causes))
        if not numbers:
            counts = tr("No account can take part yet")
        elif inside:
            counts = tr(
                "{inside} accounts may take part, and {count} are left out", inside=len(inside), count=len(causes)
            )
        hint = label(tr("Double-click an account to correct it; the draft is kept."), "hint")
        if not numbers:
            hint.setText(tr("Add accounts and their contracts under “Members and contracts” first."))
        self.view = GridView(self.session, "bid.accounts", label(counts, "heading"), hint)
        self.view.set_grid(
            Grid(tr("Who takes part"), fields, rows),
            numbers,
            lambda at, field: None if field != 2 else "warning" if at < len(causes) else "good",
        )
        self.view.activated.connect(self._correct)
        return [(self.view, 1)]

    def isComplete(self) -> bool:
        return bool(self.flow.bid and self.bid.has_grid)

    def may_leave(self) -> bool:
        return self.editor is None or self.editor.may_leave()

    def _correct(self, account: str) -> None:
        self.flow.reject()
        self.session.go(Place("members", account=account))
