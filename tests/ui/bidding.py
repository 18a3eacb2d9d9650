"""Drives the bid wizard of any market, step by step or from the demand to the recorded result."""

from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget, QWizard

from vpp_desk.ui.pages.bids.wizard.flow import Stage
from vpp_desk.ui.pages.bids.wizard.wizard import BidWizard

_FORWARD = (QWizard.WizardButton.NextButton, QWizard.WizardButton.CommitButton, QWizard.WizardButton.FinishButton)


class BidDriver:
    """Forms and grids are filled with texts, by column id."""

    def __init__(self, ui):
        self.ui = ui

    @classmethod
    def start(cls, ui, round_id):
        ui.open("bids", market=round_id.partition(".")[0].replace("_", "-"))
        ui.page.tabs.open("rounds")
        ui.wait()
        ui.click(ui.find(QPushButton, round_id))
        return cls(ui)

    @classmethod
    def reopen(cls, ui, row=0):
        """A row of the list of saved bids, which has the newest first."""
        ui.click_cell(ui.open("bids").tabs.open("rounds").view, row, double=True)
        return cls(ui)

    @property
    def wizard(self):
        return self.ui.dialog(BidWizard)

    @property
    def step(self):
        return self.wizard.step

    @property
    def grid(self):
        return self.step.grid

    @property
    def forward_button(self):
        return next(button for which in _FORWARD if (button := self.wizard.button(which)).isVisible())

    def forward(self):
        """Clicks Next, Submit or Finish, whether or not the wizard then moves on."""
        self.ui.click(self.forward_button)

    def back(self):
        self.ui.click(self.wizard.button(QWizard.WizardButton.BackButton))

    def close(self):
        self.ui.click(self.wizard.button(QWizard.WizardButton.CancelButton))

    def go_to(self, stage):
        """Goes forward, confirming a late bid, and fails with what the wizard says if a step will not be left."""
        while (before := self.step.stage) < stage:
            assert self.forward_button.isEnabled(), self.complaints()
            self.forward()
            if before is Stage.REVIEW and hasattr(self.ui.dialog(), "accept_button"):
                self.ui.click(self.ui.dialog().accept_button)
            assert self.step.stage > before, self.complaints()

    def complaints(self):
        listed = self.ui.cells(self.step.problems)[:5] if self.step.stage is Stage.REVIEW else ""
        return f"{listed}\n{getattr(self.ui.dialog(), 'text', '')}\n{self.ui.words(self.wizard)}"

    def fill(self, **texts):
        """The demand's form, or the result's shortcut. A flag takes "yes" or "no"."""
        for id, text in texts.items():
            editor = self.ui.find(QWidget, id)
            if not isinstance(editor, QCheckBox):
                self.ui.enter(editor, text)
            elif editor.isChecked() != (text == "yes"):
                self.ui.click(editor)

    def column(self, id):
        return [each.id for each in self.grid.entry.columns].index(id)

    def row(self, **values):
        """The first row of the grid with these typed values."""
        return next(at for at, row in enumerate(self.grid.rows()) if values.items() <= row.items())

    def type(self, row, **texts):
        for id, text in texts.items():
            self.ui.paste(self.grid, text or " ", row, self.column(id))

    def set_all(self, **texts):
        """One text for every row of a column, or a list with one for each row from the top."""
        for id, text in texts.items():
            lines = [text] * max(1, len(self.grid.rows())) if isinstance(text, str) else text
            self.ui.paste(self.grid, "\n".join(line or " " for line in lines), 0, self.column(id))

    def marks(self):
        """What the grid says of its cells: the message by row, from 0, and column id."""
        return {place: str(finding.message) for place, finding in self.grid.model.marks.items()}

    def work_out_awards(self, **texts):
        self.fill(**texts)
        self.ui.click(self.step.fill_button)

    def export(self, path):
        self.ui.will_choose(path)
        self.ui.click(self.step.export_button)
        return path


def run_round(ui, round_id, demand=None, bids=None, results=None, shortcut=None, export=None):
    """A whole round; `bids` and `results` are as for `set_all`. Returns the winners' notices."""
    driver = BidDriver.start(ui, round_id)
    driver.fill(**demand or {})
    driver.go_to(Stage.BIDS)
    driver.set_all(**bids or {})
    driver.go_to(Stage.EXPORT)
    if export:
        driver.export(export)
    driver.go_to(Stage.RESULT)
    if shortcut:
        driver.work_out_awards(**shortcut)
    driver.set_all(**results or {})
    driver.go_to(Stage.WINNERS)
    notices = driver.step.notices.notices
    driver.forward()
    return notices
