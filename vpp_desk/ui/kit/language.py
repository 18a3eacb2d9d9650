"""Choosing the window's language."""

from collections.abc import Callable

from PySide6.QtCore import QLibraryInfo, QLocale, QTranslator
from PySide6.QtWidgets import QApplication, QWidget

from vpp_desk.core import i18n
from vpp_desk.core.i18n import CHINESE, ENGLISH, language
from vpp_desk.ui.kit.widgets import combo


def speak(language: str) -> None:
    """Sets the language of our own texts and of Qt's, such as a file chooser's buttons."""
    i18n.set_language(language)
    QLocale.setDefault(QLocale(language))
    if app := QApplication.instance():
        translator = app.findChild(QTranslator) or QTranslator(app)
        translator.load(f"qtbase_{language}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
        app.installTranslator(translator)


def language_box(chosen: Callable[[str], object]) -> QWidget:
    """Each language is named in itself, so that whoever cannot read the present one finds their own."""
    box = combo("语言 Language", [("简体中文", CHINESE), ("English", ENGLISH)])
    box.setObjectName("language")
    box.setCurrentIndex(box.findData(language()))
    box.activated.connect(lambda _: chosen(box.currentData()))
    return box
