"""The system libraries that Qt's wheel links to, and a Chinese font: installed where that is allowed, else named."""

import ctypes
import os
import shutil
import subprocess
import sys

MANAGERS = {
    "apt-get": ["apt-get", "install", "-y", "--no-install-recommends"],
    "dnf": ["dnf", "install", "-y"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}
FONT = ("fonts-noto-cjk", "google-noto-sans-cjk-ttc-fonts", "noto-fonts-cjk")
LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("fontconfig", "fontconfig", "fontconfig"),
    "libgthread-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
}
"""Each with its package for each of `MANAGERS`. Qt's other libraries come with these."""


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_chinese_font() -> bool:
    return bool(shutil.which("fc-list") and subprocess.run(["fc-list", ":lang=zh-cn"], capture_output=True).stdout)


def _as_root() -> "list[str] | None":
    """What to put before a command; None if it would take a password."""
    if os.geteuid() == 0:
        return []
    allowed = shutil.which("sudo") and subprocess.call(["sudo", "-n", "true"], stderr=subprocess.DEVNULL) == 0
    return ["sudo", "-n"] if allowed else None


def install_or_advise(packages: dict[str, list[str]]) -> bool:
    """`packages` are by manager. True if they were installed."""
    manager = next((name for name in packages if shutil.which(name)), None)
    if manager is None:
        names = " ".join(next(iter(packages.values())))
        print(f"请安装与这些 Debian 软件包对应的包。Install your system's packages for: {names}", file=sys.stderr)
        return False
    command = [*MANAGERS[manager], *packages[manager]]
    if (root := _as_root()) is not None:
        if manager == "apt-get":
            subprocess.call([*root, "apt-get", "update", "-qq"])
        if subprocess.call([*root, "env", "DEBIAN_FRONTEND=noninteractive", *command]) == 0:
            return True
    print(f"请先运行下面这一行。Run this line first:\n\n    sudo {' '.join(command)}\n", file=sys.stderr)
    return False


def ensure_libraries() -> None:
    lacking = [names for library, names in LIBRARIES.items() if not _loads(library)]
    if not _has_chinese_font():
        lacking.append(FONT)
    if lacking:
        install_or_advise({name: sorted({each[i] for each in lacking}) for i, name in enumerate(MANAGERS)})
