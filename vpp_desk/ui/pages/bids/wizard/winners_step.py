"""The last step: the notices to the members who won."""

from vpp_desk.ui.kit.widgets import Banner, Part
from vpp_desk.ui.pages.bids.wizard.flow import Stage
from vpp_desk.ui.pages.bids.wizard.notices import NoticesView
from vpp_desk.ui.pages.bids.wizard.step import Step


class WinnersStep(Step):
    stage = Stage.WINNERS

    def build(self) -> list[Part]:
        bid = self.bid
        self.banner = Banner()
        self.notices = NoticesView(self.session)
        self.session.read(self, lambda: bid.sheet.result_notices(bid.rows, bid.results), self.notices.show_notices)
        return [self.banner, (self.notices, 1)]

    def initializePage(self) -> None:
        super().initializePage()
        text = self.bid.round.wording.recorded
        self.banner.say("\n".join(map(str, (text, *self.bid.notes[:4]))), "warning" if self.bid.notes else "good")
