"""The step that reads what a tape says of each mortgage's RWA, guarantee, stage and country."""

import re

import pandas as pd

from climrisk_dagster.books.common import TermReader
from climrisk_dagster.pipeline import Parts
from climrisk_dagster.sources import country_of
from climrisk_dagster.tables import ORIGIN
from climrisk_dagster.warehouse import Rows

_TERMS = ("approach", "rwa", "provision", "guaranteed_share", "energy_use", "stage", "country")
_STAGE = re.compile(r"(?:STAGE|S)?[ _]?([123])(?:[.]0*)?")


def mortgage_terms(raw_mortgages: Rows, spot_rates: pd.DataFrame, currency: str) -> Parts:
    reader = TermReader()
    rates = spot_rates.set_index("currency")["to_portfolio"]
    for batch in raw_mortgages.batches("loan_id", "outstanding", "currency", *_TERMS, *ORIGIN):
        rows = batch.dropna(subset=list(_TERMS), how="all")
        rows = rows.assign(
            original_exposure=rows["outstanding"],
            to_portfolio=rows["currency"].fillna(currency).map(rates).astype(float),
        )
        yield reader.bank_terms(rows).assign(
            loan_id=rows["loan_id"],
            stage=reader.parsed(rows, "stage", _stage, "1, 2 or 3").astype(float),
            country=reader.parsed(rows, "country", _country, "a country"),
        )
    yield from reader.findings()


def _stage(text: str) -> str | None:
    found = _STAGE.fullmatch(text.upper().replace("POCI", "3"))
    return found[1] if found else None


def _country(text: str) -> str | None:
    country = country_of(text)
    return country.alpha_3 if country else None


STEPS = (mortgage_terms,)
