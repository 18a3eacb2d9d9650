"""A table column whose tone shows in its icon alone: whole sentences in red would shout."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.table_base import Index


class PlainText(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.palette.setColor(QPalette.ColorRole.Text, QColor(theme.TEXT))
