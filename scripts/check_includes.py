#!/usr/bin/env python3
"""Fails if a file includes one from a folder above its own. docs/architecture.md lists the folders in this order."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAYERS = [
    "src/cli",
    "src/batch src/bench",
    "src/options",
    "src/report",
    "src/formats",
    "src/solve",
    "src/analysis",
    "src/request",
    "src/search",
    "src/uncertainty src/generate",
    "src/model",
    "src/text",
    "kernels",
    "include/gantry",
]
DEPTH = {folder: depth for depth, folders in enumerate(LAYERS) for folder in folders.split()}


def folder_of(include: str) -> str | None:
    name = include.split("/")[0]
    return next((folder for folder in DEPTH if folder.split("/")[-1] == name), None)


def upward_includes(root: Path) -> list[str]:
    faults = []
    for folder, depth in DEPTH.items():
        for path in sorted((root / folder).rglob("*.[ch]*")):
            for include in re.findall(r'^#include "(.+)"', path.read_text(), re.MULTILINE):
                target = folder_of(include)
                if target is not None and target != folder and DEPTH[target] <= depth:
                    faults.append(f"{path.relative_to(root)} includes {include}, which is not below it")
    return faults


if __name__ == "__main__":
    sys.exit("\n".join(upward_includes(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT)) or None)
