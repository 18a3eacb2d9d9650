"""The replay's two solvers, and their answer with a link that puts it into the scenario."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from vpp_desk.analysis.overlay import Scenario
from vpp_desk.analysis.whatif.replay import Replay
from vpp_desk.analysis.whatif.solvers import Solution, equal_fixed_price, share_for_margin
from vpp_desk.core.cells import BadCell, parse
from vpp_desk.core.columns import number, unit_label
from vpp_desk.core.i18n import tr
from vpp_desk.core.money import plain, show_fen
from vpp_desk.core.progress import Progress
from vpp_desk.ui.kit.widgets import STRETCH, Banner, button, card, column, combo, label, row
from vpp_desk.ui.pages.calculator.scenario_form import ScenarioForm
from vpp_desk.ui.session import Session

_TARGET = number("target", "目标运营商收益", "Target margin", places=2, required=True, low=-(10**12), high=10**12)


class SolverBar(QWidget):
    def __init__(
        self, session: Session, inputs: ScenarioForm, replay_maker: Callable[[], Callable[[Progress], Replay]]
    ) -> None:
        super().__init__()
        self.session = session
        self._inputs = inputs
        self._replay_maker = replay_maker
        self.answer = Banner()
        self.target = QLineEdit("15")
        self.target.setObjectName(_TARGET.id)
        self.target.setAccessibleName(_TARGET.name)
        self.target.setMaximumWidth(100)
        self.target.returnPressed.connect(self._find_share)
        self.unit = combo(_TARGET.name, [(tr("% of total"), True), (unit_label("元"), False)])
        self.unit.setObjectName("target_unit")
        share = button(tr("Find α"), self._find_share)
        fixed = [button(tr("Equal fixed price"), self._find_price)] if "fixed" in session.market.packages else []
        controls = row(label(_TARGET.name, "muted"), self.target, self.unit, share, STRETCH, *fixed)
        self.setLayout(column(card(controls, self.answer)))
        for signal in (inputs.edited, session.changed):
            signal.connect(self._forget)

    def _forget(self) -> None:
        self.answer.say()

    def _find_price(self) -> None:
        def words(found: Solution) -> str:
            return tr(
                "A fixed price of {price} {unit} gives the members {reached} yuan, against {wanted} in the scenario.",
                price=plain(found.terms["price"]),
                unit=unit_label(self.session.market.price_unit),
                reached=show_fen(found.reached_fen),
                wanted=show_fen(found.wanted_fen),
            )

        self._solve(equal_fixed_price, words)

    def _find_share(self) -> None:
        def words(found: Solution) -> str:
            return tr(
                "α = {share}% leaves the operator {reached} yuan, against a target of {wanted}.",
                share=plain(found.terms["member_gain_pct"]),
                reached=show_fen(found.reached_fen),
                wanted=show_fen(found.wanted_fen),
            )

        try:
            target = parse(_TARGET, self.target.text())
            in_percent = self.unit.currentData()
        except BadCell as bad:
            self.answer.say(f"{_TARGET.name}: {bad.cause}", "bad")
        else:
            self._solve(lambda replay, scenario: share_for_margin(replay, scenario, target, in_percent), words)

    def _solve(self, solver: Callable[[Replay, Scenario], Solution], words: Callable[[Solution], str]) -> None:
        def show(found: Solution) -> None:
            self.answer.say(
                words(found), "good", (tr("Use it in the scenario"), lambda: self._inputs.take(found.terms))
            )

        if scenario := self._inputs.scenario():
            make = self._replay_maker()
            self.session.run(
                self,
                tr("Solving…"),
                lambda progress: solver(make(progress), scenario),
                show,
                lambda refusal: self.answer.say(str(refusal), "warning"),
            )
