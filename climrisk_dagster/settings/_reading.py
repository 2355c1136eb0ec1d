"""How the cells of an input file are read."""

import contextlib
import datetime as dt
import re
from typing import Literal

from pydantic import Field, field_validator

from climrisk_dagster._files import Strict


class ReadOptions(Strict):
    sheet: str | None = Field(None, description="The sheet of a workbook that has several")
    encoding: str | None = Field(None, description='Of a CSV file not in Unicode, as "cp1252"')
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark of numbers")
    date_format: str | None = Field(None, description='Of dates not year first, as "%d/%m/%Y"')

    @field_validator("date_format")
    @classmethod
    def _a_whole_date(cls, pattern: str) -> str:
        day = dt.datetime(2025, 11, 28)
        with contextlib.suppress(ValueError, re.error):
            if dt.datetime.strptime(day.strftime(pattern), pattern) == day:
                return pattern
        raise ValueError(f'{pattern!r} does not spell a date. Use %d, %m and %Y, as in "%d/%m/%Y".')
