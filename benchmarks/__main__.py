"""python -m benchmarks [PART ...] prints each part as a Markdown table."""

import argparse
import os
import platform
import re
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from benchmarks.report import markdown

PARTS = (
    "aims",
    "seeds",
    "features",
    "pages",
    "quality",
    "growth",
    "wheels",
    "run_rules",
    "two_speeds",
    "genetic",
    "analyses",
    "lived",
    "reading",
    "schedules",
)
_MANUAL = Path(__file__).parents[1] / "docs" / "benchmarks.md"


def _write(part: str, table: list[str]) -> None:
    """Put the table in place of the first one under the heading that names its part."""
    old = re.compile(rf"(^## .*\(`{part}`\)\n(?:[^|#\n].*\n|\n)*)(?:\|.*\n)+", re.MULTILINE)
    text = _MANUAL.read_text(encoding="utf-8")
    text, found = old.subn(lambda match: match[1] + "\n".join(table) + "\n", text)
    if not found:
        raise SystemExit(f"{_MANUAL.name} has no table for '{part}'.")
    _MANUAL.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: {' '.join(PARTS)}")
    parser.add_argument("--write", action="store_true", help=f"put the tables in {_MANUAL.name}")
    args = parser.parse_args()
    parts = args.parts or PARTS
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"there is no part '{unknown[0]}'. Choose from {', '.join(PARTS)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "streamlit"))
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")
    for part in parts:
        module = import_module(f"benchmarks.{part}")
        print(f"\n## {part}: {module.__doc__}\n", flush=True)
        table = []
        for line in markdown(module.measure()):
            print(line, flush=True)
            table.append(line)
        if args.write:
            _write(part, table)


if __name__ == "__main__":
    main()
