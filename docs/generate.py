"""Write the pages of reference/ from the code. `make docs` runs it."""

import importlib
import inspect
import pkgutil
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import click

from climrisk_dagster import models
from climrisk_dagster.books import library
from climrisk_dagster.cli import main
from climrisk_dagster.example.template import preset_defaults, settings_reference
from climrisk_dagster.pipeline.graph import build_steps
from climrisk_dagster.pipeline.overrides import Overrides
from climrisk_dagster.quality.suites import Expectation, Suite
from climrisk_dagster.tables import Table

HERE = Path(__file__).parent
_NOTICE = "<!-- From here on, `make docs` writes this page. Edit the code that it describes. -->\n"

_SCHEMAS = {
    "raw": """# Input tables

A file must have the **bold** columns. climrisk adds `source_file` and `source_row` itself. The unit
"currency" is that of the issuer's accounts. [Your data](../guides/your-data.md) says how files are
found and read.
""",
    "marts": """# Result tables

Money is in whole units. The unit "currency" is that of the issuer's accounts. Tables with a
`scenario` column in their key are partitioned by it. Two more come from the catalog:

- `marts.warnings`: `table_name`, `scenario`, `record_id`, `reason`, `detail`, `as_of`.
- `meta.tables`: `table_name`, `scenario`, `as_of`, `row_count`, `stale`, `simulated`,
  `built_at_utc`, `version`.
""",
    "staging": """# Working tables

These lie between the [inputs](inputs.md) and the [results](tables.md). You can query them, and
check them with [rules of your own](../guides/quality.md#changing-a-rule).
""",
}
_SETTINGS = """# Settings

These are the keys of `climrisk.toml`. All are optional, and an unknown key is an error.
`merton.window` is the key `window` under `[merton]`. Where a
[preset](../methods/climate-pd.md#presets) has another default, it is named; a key that you set wins
over the preset.
"""
_COMMANDS = """# Commands

`DIR` is the project folder, by default the working one. `OUT` is the output folder. The exit status
is 0 when a command is done, even if records were excluded; 1 when a run fails; and 2 for bad input
or usage.
"""
_RULES = """
## Rules in suites

Each row is a rule in a file of `expectations/`, which [you can change](../guides/quality.md).
Exclusions come first, in the order that picks a record's first reason. A word in *italics* stands
for the record's own value. The suites `raw_<table>` also give `implausible_value` for a number
outside its column's usual range.
"""
_PYTHON = """# Python names

These are the public names of `climrisk_dagster`. Any other module or name may change without
notice. [Python](../guides/python.md) has examples, and `help()` gives the arguments.
"""


def _grid(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        escaped = (re.sub(r"`[^`]*`|[|<]", escape, " ".join(cell.split())) for cell in cells)
        return f"| {' | '.join(escaped)} |\n"

    def escape(found: re.Match[str]) -> str:
        return {"|": "\\|", "<": "&lt;"}.get(found[0], found[0])

    return f"\n{line(heads)}{'|---' * len(heads)}|\n{''.join(map(line, rows))}"


def _table(table: Table) -> str:
    text = f"\n## {table.id}\n\n{table.description}{' Optional.' * table.optional}"
    text += f" Key: {', '.join(table.key)}.\n" if table.key else "\n"
    heads = ["Column", "Type", "Meaning", *["Also read under"] * any(table.headings.values())]
    rows = (
        (
            f"**{name}**" if name in table.required else name,
            column.type,
            column.comment,
            ", ".join(table.headings.get(name, ())),
        )[: len(heads)]
        for name, column in table.columns.items()
    )
    return text + _grid(heads, rows)


def _tables(schema: str) -> str:
    books = library().books
    steps = build_steps(HERE, books, [book.name for book in books if book.starts])
    names = (name for name in sorted(steps) if name.startswith(f"{schema}."))
    return _SCHEMAS[schema] + "".join(_table(steps[name].table) for name in names)


def _settings() -> str:
    presets = {name: preset_defaults(name) for name in ("calibrated", "prudent", "paper")}
    sections: dict[str, list[tuple[str, str, str]]] = {}
    for key, default, meaning in settings_reference():
        by_value: dict[str, list[str]] = {}
        for name, own in presets.items():
            if key in own:
                by_value.setdefault(own[key], []).append(name)
        others = "".join(f"; {', '.join(names)}: {value}" for value, names in by_value.items())
        section = key.partition(".")[0] if "." in key else "General"
        sections.setdefault(section, []).append((f"`{key}`", default + others, meaning))
    heads = ("Key", "Default", "Meaning")
    return _SETTINGS + "".join(f"\n## {s}\n{_grid(heads, rows)}" for s, rows in sections.items())


def _commands() -> str:
    text, top = _COMMANDS, click.Context(main, info_name="climrisk")
    for name in main.list_commands(top):
        command = main.get_command(top, name)
        context = click.Context(command, top, name)
        usage = " ".join(["climrisk", name, *command.collect_usage_pieces(context)])
        text += f"\n## {name}\n\n```text\n{usage}\n```\n\n{inspect.cleandoc(command.help)}\n"
        options = (option for option in command.params if isinstance(option, click.Option))
        records = (option.get_help_record(context) for option in options)
        text += _grid(("Option", "Meaning"), ((f"`{flag}`", line) for flag, line in records))
    return re.sub(r"(?<=`--format )\[(.*?)\]", lambda found: found[1].replace("|", ", "), text)


def _message(rule: Expectation) -> str:
    def field(found: re.Match[str]) -> str:
        name, form = found[1], found[2] or ""
        return format(rule.kwargs[name], form) if name in rule.kwargs else f"*{name}*"

    text = re.sub(r"^\{source_file\}, row \{source_row\}(: |, )", "", rule.meta.detail)
    text = re.sub(r"\{(\w+)(?::([^}]*))?\}", field, text)
    return text.replace("{{", "{").replace("}}", "}")


def _limit(rule: Expectation) -> str:
    words = {"min": ("at least", "above"), "max": ("at most", "below")}
    bounds = [
        f"{words[end][bool(rule.kwargs.get(f'strict_{end}'))]} {rule.kwargs[f'{end}_value']:g}"
        for end in words
        if f"{end}_value" in rule.kwargs
    ]
    return f"`{rule.kwargs['column']}` {' and '.join(bounds)}" if bounds else ""


def _rules() -> str:
    books: dict[str, list[tuple[Suite, Expectation]]] = {}
    for suite in Overrides(HERE, library().books).suites():
        for rule in suite.content.expectations:
            if rule.meta.action != "block" and rule.meta.reason != "implausible_value":
                books.setdefault(suite.path.parent.name, []).append((suite, rule))
    text = _RULES
    for book, rules in sorted(books.items()):
        rules.sort(key=lambda pair: (pair[1].meta.rank, pair[1].meta.reason))
        rows = (
            (
                f"`{rule.meta.reason}`",
                rule.meta.action
                + f"; paper: {rule.action('paper')}" * bool(rule.meta.paper_action),
                _message(rule),
                f"{suite.path.stem}: {_limit(rule)}".removesuffix(": "),
            )
            for suite, rule in rules
        )
        text += f"\n### Suites of {book}\n"
        text += _grid(("Reason", "Action", "Message", "Suite, and what passes"), rows)
    return text


def _python() -> str:
    names = [f"models.{module.name}" for module in pkgutil.iter_modules(models.__path__)]
    rows = []
    for name in ("notebook", "settings", "errors", "definitions", *names):
        module = importlib.import_module(f"climrisk_dagster.{name}")
        if public := getattr(module, "__all__", None):
            job = (module.__doc__ or "").partition("\n\n")[0].replace("``", "`")
            rows.append((f"`{name}`", job, ", ".join(f"`{each}`" for each in public)))
    return _PYTHON + _grid(("Module", "Holds", "Names"), rows)


def pages() -> dict[Path, str]:
    """Each page's whole text. The top of reasons.md is not generated, and is kept."""
    texts = {
        "commands": _commands(),
        "settings": _settings(),
        "inputs": _tables("raw"),
        "tables": _tables("marts"),
        "staging": _tables("staging"),
        "reasons": _rules(),
        "python": _python(),
    }
    found = {}
    for name, text in texts.items():
        path = HERE / "reference" / f"{name}.md"
        old = path.read_text(encoding="utf-8") if path.exists() else ""
        title, _, body = text.partition("\n\n")
        above = old.partition(_NOTICE)[0] if name == "reasons" else ""
        found[path] = f"{above}{_NOTICE}{text}" if above else f"{title}\n\n{_NOTICE}\n{body}"
    return found


if __name__ == "__main__":
    for path, page in pages().items():
        path.write_text(page, encoding="utf-8")
