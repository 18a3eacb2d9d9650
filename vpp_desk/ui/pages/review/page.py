"""The review page."""

from functools import partial

from vpp_desk.core.i18n import tr
from vpp_desk.ui.pages.review.event import EventView
from vpp_desk.ui.pages.review.event_map import EventMapView
from vpp_desk.ui.pages.review.margins import MarginsView
from vpp_desk.ui.pages.review.quality import QualityView
from vpp_desk.ui.pages.review.scorecards import ScorecardsView
from vpp_desk.ui.pages.review.season import Period
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.view import TabbedPage


class ReviewPage(TabbedPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        period = Period(session, self)
        self.tabs.add("event", tr("Review an event"), partial(EventView, session))
        self.tabs.add("scorecards", tr("Scorecards"), partial(ScorecardsView, session, period))
        self.tabs.add("map", tr("Members by events"), partial(EventMapView, session, period))
        self.tabs.add("margins", tr("Operator's margin"), partial(MarginsView, session, period))
        if session.market.uses_load:
            self.tabs.add("quality", tr("Baseline quality"), partial(QualityView, session))
