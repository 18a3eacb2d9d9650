"""Pages and tabs that refresh themselves when they are on screen and out of date."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.widgets import column, holder, literal
from vpp_desk.ui.session import Session


class View(QWidget):
    """A page or one of its tabs. The window draws a page's title and margins, and builds it anew for another market."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self._stale = session, True
        session.changed.connect(self.invalidate)

    def refresh(self) -> None:
        """Reads what the view shows, through `session.read`."""

    def show_place(self, place: Place) -> None:
        """The window has moved to the place's month already; the view's data may still be on its way."""

    def invalidate(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self._stale = False
            self.refresh()


class Tabs(QTabWidget):
    """Each tab is built when it is first shown."""

    def __init__(self) -> None:
        super().__init__()
        self._builders: dict[str, Callable[[], QWidget]] = {}
        self._built: dict[str, QWidget] = {}
        self.currentChanged.connect(lambda index: self._build(index) if self.isVisible() else None)

    def showEvent(self, event: QShowEvent) -> None:
        self._build(self.currentIndex())
        super().showEvent(event)

    def add(self, id: str, title: Words, build: Callable[[], QWidget]) -> None:
        self._builders[id] = build
        layout = column()
        layout.setContentsMargins(0, theme.GAP + 2, 0, 0)
        self.addTab(holder(layout), literal(title))

    def _build(self, index: int) -> None:
        id, page = list(self._builders)[index], self.widget(index)
        if id not in self._built and page and (layout := page.layout()):
            self._built[id] = self._builders[id]()
            layout.addWidget(self._built[id])

    def open(self, id: str) -> QWidget:
        self.setCurrentIndex(list(self._builders).index(id))
        self._build(self.currentIndex())
        return self._built[id]

    def show_place(self, place: Place) -> None:
        """Opens the tab that the place names, or else the first, and passes the place on."""
        view = self.open(place.view if place.view in self._builders else next(iter(self._builders)))
        if isinstance(view, View):
            view.show_place(place)


class TabbedPage(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tabs = Tabs()
        self.setLayout(column(self.tabs))

    def show_place(self, place: Place) -> None:
        self.tabs.show_place(place)
