"""Checks the Chinese translations against the source, and files each under the package that uses it.

python packaging/translations.py            lists what is missing, unused, misfiled or has other placeholders
python packaging/translations.py PATH...    prints the texts that those source files lack, as JSON to fill in
python packaging/translations.py --refile   moves every translation to its package's file, and drops unused ones
"""

import ast
import json
import string
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
SOURCE = ROOT / "vpp_desk"
CATALOGUES = ROOT / "resources" / "translations" / "zh_CN"
SHARED = "shared"
"""The file for a text that packages of several layers use."""


class Translation(NamedTuple):
    package: str  # the name of its file
    english: str
    chinese: str


def _texts_in(path: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in ("tr", "msg"):
            first = node.args[0]
            yield str(first.value) if isinstance(first, ast.Constant) else f"<not a literal, line {node.lineno}>"


def used_texts(paths: list[Path]) -> dict[str, list[Path]]:
    """Each text with the source files that use it."""
    texts: dict[str, list[Path]] = defaultdict(list)
    for path in paths:
        files = sorted(path.rglob("*.py")) if path.is_dir() else [path]
        for file in files:
            for text in _texts_in(file):
                texts[text].append(file)
    return texts


def _package_of(file: Path) -> str:
    """A file's layer, or its market or page."""
    folders = file.relative_to(SOURCE).parent.parts
    if folders[:1] == ("markets",):
        return ".".join(folders[:2])
    if folders[:2] == ("ui", "pages") and len(folders) > 2:
        return ".".join(folders[:3])
    return folders[0] if folders else SHARED


def home_of(files: list[Path]) -> str:
    """The package whose file holds a text: the one that uses it, or else the layer of all that do."""
    packages = {_package_of(file) for file in files}
    if len(packages) == 1:
        return packages.pop()
    layers = {package.partition(".")[0] for package in packages}
    return layers.pop() if len(layers) == 1 else SHARED


def translations() -> list[Translation]:
    return [
        Translation(path.stem, english, chinese)
        for path in sorted(CATALOGUES.glob("*.json"))
        for english, chinese in json.loads(path.read_bytes()).items()
    ]


def _placeholders(text: str) -> set[str]:
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def problems() -> list[str]:
    used = used_texts([SOURCE])
    found = []
    translated = set()
    for package, english, chinese in translations():
        translated.add(english)
        if english not in used:
            found.append(f"{package}.json: unused: {english}")
        elif (home := home_of(used[english])) != package:
            found.append(f"{package}.json: belongs in {home}.json, as --refile will put it: {english}")
        if not chinese or _placeholders(english) != _placeholders(chinese):
            found.append(f"{package}.json: blank, or placeholders differ: {english}")
    for text, files in used.items():
        if text not in translated:
            found.append(f"{home_of(files)}.json: missing, for {files[0].name}: {text}")
    return found


def refile() -> None:
    used = used_texts([SOURCE])
    by_package: dict[str, dict[str, str]] = defaultdict(dict)
    for _, english, chinese in translations():
        if english in used and by_package[home_of(used[english])].setdefault(english, chinese) != chinese:
            sys.exit(f"Nothing was changed, because this text has two translations: {english}")
    for package, texts in by_package.items():
        content = json.dumps(texts, ensure_ascii=False, indent=1, sort_keys=True) + "\n"
        (CATALOGUES / f"{package}.json").write_text(content, encoding="utf-8", newline="\n")
    for path in CATALOGUES.glob("*.json"):
        if path.stem not in by_package:
            path.unlink()


def lacking(paths: list[Path]) -> dict[str, str]:
    translated = {each.english for each in translations()}
    return {text: "" for text in used_texts(paths) if text not in translated}


if __name__ == "__main__":
    if sys.argv[1:] == ["--refile"]:
        refile()
    elif sys.argv[1:]:
        print(json.dumps(lacking([Path(argument) for argument in sys.argv[1:]]), ensure_ascii=False, indent=1))
    else:
        listed = problems()
        print("\n".join(listed))
        sys.exit(bool(listed))
