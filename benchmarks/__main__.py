"""python -m benchmarks [PART ...] prints each part as a Markdown table."""

import argparse
import os
import platform
from importlib import import_module
from importlib.metadata import version

from benchmarks.report import markdown

PARTS = (
    "quality",
    "seeds",
    "wheels",
    "run_rules",
    "stock_limits",
    "growth",
    "two_speeds",
    "genetic",
    "analyses",
    "lived",
    "reading",
    "schedules",
    "machines",
    "commands",
    "pages",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: {' '.join(PARTS)}")
    parts = parser.parse_args().parts or PARTS
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"there is no part '{unknown[0]}'. Choose from {', '.join(PARTS)}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "streamlit"))
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")
    for part in parts:
        module = import_module(f"benchmarks.{part}")
        print(f"\n## {part}: {module.__doc__}\n", flush=True)
        for line in markdown(module.measure()):
            print(line, flush=True)


if __name__ == "__main__":
    main()
