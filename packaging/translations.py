"""Lists text without a Chinese translation, and translations that are unused, in conflict or have other placeholders.

python packaging/translations.py [PATH...]    with paths, only what those source files lack, as JSON to fill in
"""

import ast
import json
import string
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CATALOGUES = ROOT / "resources" / "translations" / "zh_CN"


def used_texts(paths: list[Path]) -> dict[str, str]:
    """Each text with the first place that uses it."""
    texts: dict[str, str] = {}
    for path in [file for each in paths for file in (sorted(each.rglob("*.py")) if each.is_dir() else [each])]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in ("tr", "msg"):
                first = node.args[0]
                place = f"{path.name}:{node.lineno}"
                texts.setdefault(
                    str(first.value) if isinstance(first, ast.Constant) else f"<not a literal, {place}>", place
                )
    return texts


def entries() -> list[tuple[str, str, str]]:
    """File name, English and Chinese."""
    paths = sorted(CATALOGUES.glob("*.json"))
    return [(path.name, en, zh) for path in paths for en, zh in json.loads(path.read_bytes()).items()]


def _placeholders(text: str) -> set[str]:
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def problems() -> list[str]:
    used = used_texts([ROOT / "vpp_desk"])
    found: list[str] = []
    known: dict[str, str] = {}
    for file, english, chinese in entries():
        if english not in used:
            found.append(f"{file}: unused: {english}")
        if not chinese or _placeholders(english) != _placeholders(chinese):
            found.append(f"{file}: blank, or placeholders differ: {english}")
        if known.setdefault(english, chinese) != chinese:
            found.append(f"{file}: translated otherwise elsewhere ({known[english]}): {english}")
    return found + [f"{place}: missing: {text}" for text, place in used.items() if text not in known]


if __name__ == "__main__":
    if sys.argv[1:]:
        translated = {english for _, english, _ in entries()}
        lacking = {text: "" for text in used_texts([Path(arg) for arg in sys.argv[1:]]) if text not in translated}
        print(json.dumps(lacking, ensure_ascii=False, indent=1))
    else:
        print("\n".join(listed := problems()))
        sys.exit(bool(listed))
