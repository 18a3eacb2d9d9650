"""Combo boxes for choices whose labels come from a file, and so may be very long."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox

from vpp_desk.core.i18n import Words
from vpp_desk.ui.kit.widgets import combo

Options = Sequence[tuple[Words, object]]


def narrow_combo(name: Words) -> QComboBox:
    """Makes a combo box that a long header cannot widen."""
    made = combo(name)
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    made.setMinimumContentsLength(8)
    return made


def offer(box: QComboBox, options: Options, chosen: object) -> None:
    """Replaces a box's options. The one whose data is `chosen` becomes current, or else the first."""
    box.clear()
    for text, data in options:
        box.addItem(str(text), data)
    box.setCurrentIndex(max(0, box.findData(chosen)))
    box.view().setMinimumWidth(min(520, box.view().sizeHintForColumn(0) + 24))
