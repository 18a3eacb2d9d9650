"""The one set of colours and spacings, and the icons."""

import json
from functools import cache
from string import Template

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from vpp_desk.core.findings import Severity
from vpp_desk.core.resources import RESOURCES

TEXT = "#1d2733"
MUTED = "#5f6b7a"
FAINT = "#9aa5b2"

SURFACE = "#ffffff"
CANVAS = "#f5f7fa"
STRIPE = "#fafbfd"
HEADER = "#f1f4f8"
BORDER = "#e1e6ed"
LINE = "#cbd3de"

ACCENT = "#1f66d0"
ACCENT_DARK = "#1853ab"
ACCENT_SOFT = "#e9f1fd"
SELECTION = "#d9e7fc"

GOOD = "#1a7f4b"
GOOD_SOFT = "#e5f5ec"
WARNING = "#a35f00"
WARNING_SOFT = "#fdf3e0"
BAD = "#c22f2f"
BAD_SOFT = "#fdecec"
SERIES = (ACCENT, "#e08a1e", GOOD, "#8657c9", BAD, "#1597a8")

TONES = {"info": ACCENT, "good": GOOD, "warning": WARNING, "bad": BAD, "muted": MUTED}
"""A tone is a meaning. Each but "muted" has an icon of the same name, since colour is never the only sign."""
SEVERITY_TONES = {Severity.NOTE: "info", Severity.WARNING: "warning", Severity.ERROR: "bad"}

GAP = 8
MARGIN = 16
ROW_HEIGHT = 28

# The fonts are named, because Qt may otherwise pick the Japanese face of a CJK family.
FONTS = [
    "Microsoft YaHei UI",
    "Microsoft YaHei",
    "Noto Sans CJK SC",
    "Source Han Sans SC",
    "PingFang SC",
    "WenQuanYi Micro Hei",
]


def apply(app: QApplication) -> None:
    app.setStyle("Fusion")
    font = QFont(FONTS)
    font.setPixelSize(13)
    app.setFont(font)
    palette = QPalette(QColor(SURFACE), QColor(CANVAS))  # light, whatever the system's scheme
    role = QPalette.ColorRole
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.HighlightedText), TEXT),
        ((role.Base, role.Button), SURFACE),
        ((role.Highlight,), SELECTION),
        ((role.Link, role.Accent), ACCENT),
        ((role.PlaceholderText,), FAINT),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    app.setPalette(palette)
    app.setWindowIcon(app_icon())


def style_sheet() -> str:
    """The style sheet of the window, whose pages and dialogs inherit it.

    If it were set on the application, Qt would restyle a widget each time it is nested a level deeper, and a page would
    take three times as long to build.
    """
    names = {name: value for name, value in globals().items() if name.isupper()}
    sheet = Template((RESOURCES / "theme.qss").read_text(encoding="utf-8"))
    return sheet.substitute(names, ICONS=(RESOURCES / "icons").as_posix())


def app_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icons" / "app.svg"))


@cache
def _outlines() -> dict[str, str]:
    return json.loads((RESOURCES / "icons" / "outlines.json").read_bytes())


@cache
def icon(name: str, colour: str = MUTED) -> QIcon:
    """Draws one of the outlines in `resources/icons/outlines.json`."""
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{_outlines()[name]}" fill="none" '
        f'stroke="{colour}" stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    renderer = QSvgRenderer(QByteArray(svg.encode()))
    result = QIcon()
    for size in (16, 24, 32, 96):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    return result


def tone_icon(tone: str) -> QIcon:
    return icon(tone, TONES[tone])
