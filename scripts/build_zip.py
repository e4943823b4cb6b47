#!/usr/bin/env python3
"""Builds the plugin's ZIP, in dist/ or in the folder given, and prints its path."""

from __future__ import annotations

import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "spatial_autocorrelation"
SHIPPED = (
    "LICENSE",
    "README.md",
    "metadata.txt",
    "*.py",
    "algorithms/**/*.py",
    "frames/*.py",
    "frames/*.pyi",
    "tools/**/*.py",
    "processing_provider/**/*.py",
    "ui/**/*.py",
    "ui/**/*.html",
    "reports/**/*.py",
    "reports/*.html",
    "reports/*.js",
    "icons/*",
    "i18n/**/*.mo",
    "docs/**/*.md",
    "docs/**/*.png",
    "docs/**/*.svg",
    "examples/README.md",
    "examples/**/*.gpkg",
    "examples/**/*.gal",
    "examples/**/*.tif",
    "examples/**/*.model3",
)


def build(folder: Path = ROOT / "dist") -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{PACKAGE}.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for file in sorted({file for pattern in SHIPPED for file in ROOT.glob(pattern)}):
            entry = zipfile.ZipInfo(f"{PACKAGE}/{file.relative_to(ROOT).as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
    return path


if __name__ == "__main__":
    print(build(*map(Path, sys.argv[1:])))
