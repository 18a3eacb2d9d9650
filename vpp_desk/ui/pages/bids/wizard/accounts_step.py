"""The step that shows who may bid, and why the others may not."""

from vpp_desk.core.columns import ACCOUNT
from vpp_desk.core.findings import Place
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.services.bids.bid import Bid
from vpp_desk.ui.kit.widgets import Part, label
from vpp_desk.ui.pages.bids.wizard.roster_editor import RosterEditor
from vpp_desk.ui.pages.bids.wizard.step import Stage, Step
from vpp_desk.ui.views.grid_view import GridView


def accounts_taking_part(bid: Bid) -> list[str]:
    return list(dict.fromkeys(each["account"] for each in bid.rows if each.get("account")))


class AccountsStep(Step):
    stage = Stage.ACCOUNTS

    def build(self) -> list[Part]:
        self.editor = RosterEditor(self.flow, roster) if (roster := self.bid.sheet.roster) else None
        if self.editor:
            return [(self.editor, 1)]
        causes: dict[str, list[str]] = {}
        for account, cause in self.bid.sheet.left_out:
            causes.setdefault(account, []).append(str(cause))
        inside = accounts_taking_part(self.bid)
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
