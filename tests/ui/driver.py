"""Drives the real window as a user would. The `ui` and `demo_ui` fixtures give a `Driver`."""

from datetime import datetime

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QDialog, QLabel, QTabBar, QWidget
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

from vpp_desk.ui.kit import dialogs

DEMO_NOW = datetime(2026, 10, 14, 17, 30)


class Driver:
    def __init__(self, window, qtbot, monkeypatch):
        self.window = window
        self.qtbot = qtbot
        self._monkeypatch = monkeypatch

    @classmethod
    def outside_pytest(cls, window):
        """For the screenshots and the benchmarks, which have no fixtures."""
        qt_api.set_qt_api("pyside6")
        return cls(window, QtBot(None), pytest.MonkeyPatch())

    @property
    def session(self):
        return self.window.session

    @property
    def page(self):
        return self.window.workspace.page

    def wait(self):
        """Waits until all background work has been delivered."""
        self.qtbot.waitUntil(self._stays_idle, timeout=120_000)

    def _stays_idle(self):
        """One job's answer may start the next, so the window must be idle for a few turns of the event loop."""
        for _ in range(3):
            QApplication.processEvents()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if self.window.jobs.pending or (self.session and self.session.jobs.pending):
                return False
        return True

    def open(self, page_id, month=None, market=None):
        """Clicks a page in the sidebar, after choosing the market and month."""
        self.session.choose(market, month)
        self.click(self.window.workspace.links[page_id])
        return self.page

    def show(self, widget):
        """Puts a widget where the desk page was, and returns it."""
        workspace = self.window.workspace
        workspace.pages["desk"] = widget
        workspace._stack.setCurrentIndex(workspace._stack.addWidget(widget))
        self.wait()
        return widget

    def dialog(self, kind=QDialog):
        """The topmost open dialog, or None."""
        shown = [each for each in self.window.findChildren(kind) if each.isVisible()]
        return shown[-1] if shown else None

    def front(self):
        return self.dialog() or self.window

    def find(self, kind, name=None, within=None):
        """The first visible widget of a kind, by object name if given, in the dialog in front or else the window."""
        found = [
            w for w in (within or self.front()).findChildren(kind) if w.isVisible() and name in (None, w.objectName())
        ]
        assert found, f"no visible {kind.__name__} {name or ''}"
        return found[0]

    def button(self, text, within=None):
        """Finds a button by its text or accessible name. The page's own comes before the top bar's."""
        within = within or self.dialog()
        page = [self.page] if self.session else []
        areas = [within] if within else [*page, self.window]
        shown = [b for area in areas for b in area.findChildren(QAbstractButton) if b.isVisible()]
        found = [b for b in shown if text in (b.text().strip(), b.accessibleName())]
        assert found, f"no button {text!r} among {[b.text() or b.accessibleName() for b in shown]}"
        return found[0]

    def click(self, target, within=None):
        target = self.button(target, within) if isinstance(target, str) else target
        assert target.isEnabled(), "it is disabled"
        if isinstance(target, QAbstractButton) and target.isCheckable():
            target.click()  # a check box's middle may lie outside its label
        else:
            self.qtbot.mouseClick(target, Qt.MouseButton.LeftButton)
        self.wait()

    def click_at(self, widget, point):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point)
        self.wait()

    def press(self, widget, key):
        self.qtbot.keyClick(widget, key)
        self.wait()

    def menu(self, button_text, item):
        (action,) = [each for each in self.button(button_text).menu().actions() if each.text() == item]
        action.trigger()
        self.wait()

    def tab(self, text):
        for bar in (bar for bar in self.front().findChildren(QTabBar) if bar.isVisible()):
            for index in range(bar.count()):
                if bar.tabText(index).startswith(text):
                    self.click_at(bar, bar.tabRect(index).center())
                    return
        raise AssertionError(f"no tab {text!r}")

    def click_cell(self, table, row, column=0, double=False):
        """`table` is a GridView, an EntryGrid or a QTableView."""
        view = getattr(table, "table", table)
        index = view.model().index(row, column)
        view.scrollTo(index)
        centre = view.visualRect(index).center()
        self.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=centre)
        if double:
            self.qtbot.mouseDClick(view.viewport(), Qt.MouseButton.LeftButton, pos=centre)
        self.wait()

    def cells(self, table):
        """The texts on show."""
        model = getattr(table, "table", table).model()
        return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]

    def paste(self, grid, text, row=0, column=0):
        """Pastes into an EntryGrid, as from Excel."""
        QGuiApplication.clipboard().setText(text)
        self.click_cell(grid, row, column)
        grid.paste()
        self.wait()

    def enter(self, editor, text):
        """Types into a line edit, or picks a combo box's option by its label or id."""
        if isinstance(editor, QComboBox):
            index = max(editor.findText(text), editor.findData(text))
            assert index >= 0, f"no choice {text!r}"
            editor.setCurrentIndex(index)
            editor.activated.emit(index)
        else:
            editor.selectAll()
            editor.insert(text)  # key events cannot type Chinese
        self.wait()

    def fill(self, **texts):
        """Fills in a form's fields, by column id."""
        for id, text in texts.items():
            self.enter(self.find(QWidget, id), text)

    def will_choose(self, *paths):
        """Sets what the next file or folder choosers answer."""
        self._monkeypatch.setattr(dialogs, "_choose", lambda ask: list(paths))

    def words(self, within=None):
        """All visible labels' text."""
        return "\n".join(each.text() for each in (within or self.front()).findChildren(QLabel) if each.isVisible())

    def screenshot(self, path):
        """The dialog in front, or else the window."""
        self.wait()
        self.front().grab().save(str(path))
