"""The errors for input that the user can mend, and for a service that fails."""

from dataclasses import dataclass

__all__ = ["InputError", "Problem", "SourceError"]


@dataclass(frozen=True)
class Problem:
    """One fault, where it is, and its cure. ``row`` counts as a spreadsheet does, from 1."""

    message: str
    cure: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        parts = (
            self.file,
            None if self.row is None else f"row {self.row}",
            None if self.column is None else f"column {self.column}",
        )
        place = ", ".join(part for part in parts if part)
        return f"{place}{': ' if place else ''}{self.message.rstrip('.')}. {self.cure}"


class InputError(Exception):
    """A file, a setting or an option is wrong. ``problems`` holds every fault that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class SourceError(Exception):
    """A service is down, or its reply cannot be used. The last good data is kept."""
