"""``climrisk backtest``: start PDs and their response, against a user's observed defaults."""

from climrisk_dagster.books.projection.backtest.command import commands

__all__ = ["commands"]
