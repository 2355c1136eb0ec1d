"""The package's own templates and queries."""

import re
from functools import cache
from pathlib import Path

import jinja2

FOLDER = Path(__file__).parent


@cache
def queries(file: str) -> dict[str, list[str]]:
    """The queries of a file in ``sql/``. A repeated ``-- name:`` is a fallback for the first."""
    parts = re.split(r"^-- name: (\S+)\n", text(f"sql/{file}.sql"), flags=re.MULTILINE)
    found: dict[str, list[str]] = {}
    for name, query in zip(parts[1::2], parts[2::2], strict=True):
        found.setdefault(name, []).append(query)
    return found


def text(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


@cache
def templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(FOLDER / "templates"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
