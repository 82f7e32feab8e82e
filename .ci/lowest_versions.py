"""Prints each dependency at the lowest version that pyproject.toml allows, for pip."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
for dependency in project["dependencies"]:
    if not (match := re.fullmatch(r"([\w.\[\]-]+)>=([\d.]+)(?:,[^;]*)?(;.*)?", dependency)):
        sys.exit(f'pyproject.toml: give "{dependency}" a lowest version, with >=.')
    print(f"{match[1]}=={match[2]}{match[3] or ''}")
