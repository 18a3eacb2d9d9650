"""Builds the desktop program for this system, runs its self-test, and packs it: an installer, or an archive."""

import platform
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from vpp_desk import __version__

ROOT = Path(__file__).resolve().parents[1]
PACKAGING = ROOT / "packaging"
ASSETS = ROOT / "build" / "assets"
DIST = ROOT / "dist"
FOLDER = DIST / "vpp-desk"
_NOTICE_FILES = re.compile(r"(LICEN[CS]E|COPYING|NOTICE)[^/]*$", re.IGNORECASE)


def write_icon() -> None:
    picture = QImage(256, 256, QImage.Format.Format_ARGB32)
    picture.fill(0)
    with QPainter(picture) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icons" / "app.svg")).render(painter)
    if not picture.save(str(ASSETS / "vpp-desk.ico")):
        sys.exit("The icon could not be written")


def write_version() -> None:
    """Windows's version resource, in the form that PyInstaller reads."""
    numbers = (*map(int, re.findall(r"\d+", __version__)[:3]), 0)
    names = {"ProductName": "VPP Desk", "FileDescription": "虚拟电厂运营台 VPP Desk"}
    strings = {**names, "FileVersion": __version__, "ProductVersion": __version__}
    table = ", ".join(f"StringStruct({name!r}, {value!a})" for name, value in strings.items())
    (ASSETS / "version.txt").write_text(
        f"VSVersionInfo(ffi=FixedFileInfo(filevers={numbers}, prodvers={numbers}), kids=["
        f"StringFileInfo([StringTable('080404B0', [{table}])]), VarFileInfo([VarStruct('Translation', [2052, 1200])])])"
    )


def _libraries(name: str, found: dict[str, metadata.Distribution]) -> None:
    """What `name` needs at run time, and what those need."""
    for requirement in metadata.requires(name) or ():
        needed = re.split(r"[^\w.-]", requirement)[0]
        if "extra ==" not in requirement and needed not in ("pip", "setuptools"):
            for each in metadata.distributions(name=needed):
                if found.setdefault(each.name, each) is each:
                    _libraries(needed, found)


def write_notices(folder: Path) -> None:
    libraries: dict[str, metadata.Distribution] = {}
    _libraries("vpp-desk", libraries)
    lines = [(PACKAGING / "notices.txt").read_text(encoding="utf-8")]
    for name, library in sorted(libraries.items(), key=lambda pair: pair[0].lower()):
        about = library.metadata.json
        licence = str(about.get("license_expression") or about.get("license") or "see its folder").splitlines()[0]
        lines.append(f"{name} {library.version}: {licence}")
        for file in library.files or ():
            if ".dist-info" in file.parts[0] and _NOTICE_FILES.search(file.as_posix()):
                target = folder.joinpath(name, *file.parts[1:])
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(str(file.locate()), target)
    python = Path(sys.base_prefix)
    for each in (*python.glob("LICENSE.txt"), *python.glob("lib/python3*/LICENSE.txt")):
        shutil.copy(each, folder / "Python.txt")
    for each in Path("/usr/share/common-licenses").glob("*GPL-3"):  # Qt's wheel does not carry them
        shutil.copy(each, folder / f"{each.name}.txt")
    (folder / "README.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


def pack_for_windows() -> None:
    compiler = shutil.which("iscc") or r"C:\Program Files (x86)\Inno Setup 6\ISCC.exe"
    if not Path(compiler).exists():
        sys.exit(f"{FOLDER} is built. Install Inno Setup 6 to make its installer too.")
    subprocess.run([compiler, f"/DVersion={__version__}", str(PACKAGING / "windows" / "installer.iss")], check=True)


def pack_for_linux() -> None:
    for file in (PACKAGING / "linux").iterdir():
        shutil.copy(file, FOLDER)
    shutil.copy(ROOT / "resources" / "icons" / "app.svg", FOLDER / "vpp-desk.svg")
    print(
        shutil.make_archive(str(DIST / f"vpp-desk-{__version__}-linux-{platform.machine()}"), "gztar", DIST, "vpp-desk")
    )


def main() -> None:
    ASSETS.mkdir(parents=True, exist_ok=True)
    write_icon()
    write_version()
    spec = str(PACKAGING / "vpp-desk.spec")
    subprocess.run([sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", spec], cwd=ROOT, check=True)
    write_notices(FOLDER / "licences")
    subprocess.run([str(FOLDER / "vpp-desk"), "--self-test"], cwd=DIST, check=True)
    (pack_for_windows if sys.platform == "win32" else pack_for_linux)()


if __name__ == "__main__":
    main()
