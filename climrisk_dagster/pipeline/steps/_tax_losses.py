"""The carbon tax's losses in market value, under the flat tax and under a scenario's prices."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from climrisk_dagster.models._parallel import threaded
from climrisk_dagster.models.carbon_tax import price_at_loss
from climrisk_dagster.pipeline.steps._tax import CASES, Tax
from climrisk_dagster.settings._transition import _CarbonTax, _MortgageTax, _ReverseStress
from climrisk_dagster.warehouse._rows import Rows

_Valuation = Callable[..., pd.DataFrame]
_HOME = ("debt_exposure", "leverage", "maturity_years", "delinquency", "gas_to_value")
_TOTALS, _CELL = ["debt_exposure", "equity_exposure", "loss"], ["ltv_bucket", "gas_label"]
_HOMES_AT_ONCE, _in_threads = 2**16, threaded(min(os.cpu_count() or 1, 8))


def _both_cases(firms: pd.DataFrame, tax: Tax) -> pd.DataFrame:
    return pd.concat([tax.firm_losses(firms, case) for case in CASES])


def flat_tax_losses(
    tax_sectors: pd.DataFrame, tax_paths: pd.DataFrame, carbon_tax: _CarbonTax
) -> pd.DataFrame:
    return _both_cases(tax_sectors, Tax.flat(tax_paths, carbon_tax))


def carbon_tax_losses(
    scenario: str, tax_sectors: pd.DataFrame, tax_paths: pd.DataFrame, carbon_tax: _CarbonTax
) -> pd.DataFrame:
    return _both_cases(tax_sectors, Tax.of(scenario, tax_paths, carbon_tax))


def holding_flat_tax_losses(
    tax_holdings: pd.DataFrame, tax_paths: pd.DataFrame, carbon_tax: _CarbonTax
) -> pd.DataFrame:
    return _both_cases(tax_holdings, Tax.flat(tax_paths, carbon_tax))


def holding_tax_losses(
    scenario: str, tax_holdings: pd.DataFrame, tax_paths: pd.DataFrame, carbon_tax: _CarbonTax
) -> pd.DataFrame:
    return _both_cases(tax_holdings, Tax.of(scenario, tax_paths, carbon_tax))


def _by_ltv_and_label(book: Rows, tax: Tax, homes: _MortgageTax) -> pd.DataFrame:
    def totals(loans: pd.DataFrame) -> pd.DataFrame:
        loans = tax.home_losses(loans, homes)
        loans = loans.assign(loans=1, weighted=loans["asset_shock"] * loans["debt_exposure"])
        return loans.groupby(_CELL)[["loans", "debt_exposure", "weighted", "loss"]].sum(min_count=1)

    parts = _in_threads(totals, book.batches(*_HOME, *_CELL, most=_HOMES_AT_ONCE))
    cells = pd.concat(parts).groupby(_CELL).sum(min_count=1).reset_index()
    return cells.assign(
        energy_label=cells["gas_label"],
        asset_shock=cells["weighted"] / cells["debt_exposure"],
        debt_value_ratio=1 - cells["loss"] / cells["debt_exposure"],
    )


def mortgage_flat_tax_losses(
    tax_mortgages: Rows,
    tax_paths: pd.DataFrame,
    carbon_tax: _CarbonTax,
    mortgage_tax: _MortgageTax,
) -> pd.DataFrame:
    tax = Tax.flat(tax_paths, carbon_tax)
    return _by_ltv_and_label(tax_mortgages, tax, mortgage_tax)


def mortgage_tax_losses(
    scenario: str,
    tax_mortgages: Rows,
    tax_paths: pd.DataFrame,
    carbon_tax: _CarbonTax,
    mortgage_tax: _MortgageTax,
) -> pd.DataFrame:
    tax = Tax.of(scenario, tax_paths, carbon_tax)
    return _by_ltv_and_label(tax_mortgages, tax, mortgage_tax)


def _homes(book: Rows, homes: _MortgageTax) -> _Valuation:
    """Gives a row of totals for each batch of loans. Neither the case nor jumps change them."""
    known: dict[tuple[bytes, str], pd.DataFrame] = {}

    def value(tax: Tax, case: str, jumps: object = None, **variant: Any) -> pd.DataFrame:
        def totals(loans: pd.DataFrame) -> pd.Series:
            return tax.home_losses(loans, homes, **variant)[_TOTALS].dropna().sum(min_count=1)

        if (key := (tax.path.tobytes(), repr(variant))) not in known:
            parts = _in_threads(totals, book.batches(*_HOME, most=_HOMES_AT_ONCE))
            known[key] = pd.DataFrame(list(parts))
        return known[key]

    return value


def _books(
    holdings: pd.DataFrame | None,
    sectors: pd.DataFrame | None,
    loans: Rows | None,
    homes: _MortgageTax,
) -> dict[str, _Valuation]:
    """For each book that runs, what values its rows under a tax, in a case."""

    def firms(rows: pd.DataFrame, tax: Tax, case: str, **variant: Any) -> pd.DataFrame:
        return tax.firm_losses(rows, case, **variant)

    books: dict[str, _Valuation] = {
        book: partial(firms, rows.select_dtypes("number"))
        for book, rows in (("corporate", holdings), ("sectors", sectors))
        if rows is not None
    }
    return books if loans is None else books | {"mortgages": _homes(loans, homes)}


def tax_sensitivities(
    tax_paths: pd.DataFrame,
    carbon_tax: _CarbonTax,
    mortgage_tax: _MortgageTax,
    tax_holdings: pd.DataFrame | None = None,
    tax_sectors: pd.DataFrame | None = None,
    tax_mortgages: Rows | None = None,
) -> pd.DataFrame:
    flat = Tax.flat(tax_paths, carbon_tax)
    phase = np.minimum(np.arange(len(flat.path)) / carbon_tax.phase_in_years, 1)
    jumps = (carbon_tax.jump_intensity, carbon_tax.jump_mean, carbon_tax.jump_std)
    variants: dict[str, tuple[Tax, dict[str, object]]] = {
        "base": (flat, {}),
        "bankruptcy_cost": (flat, {"bankruptcy_cost": carbon_tax.bankruptcy_cost}),
        "jumps": (flat, {"jumps": jumps}),
        "phased_tax": (flat.times(phase), {}),
    }
    books, rows = _books(tax_holdings, tax_sectors, tax_mortgages, mortgage_tax), []
    for case in CASES:
        base = None
        for name, (tax, options) in variants.items():
            found = {b: v(tax, case, **options)["loss"].sum(min_count=1) for b, v in books.items()}
            loss = pd.Series(found, dtype=float)
            loss["all"] = loss.sum(min_count=1)
            base = loss if base is None else base
            columns = {"tax_case": case, "sensitivity": name, "loss": loss}
            rows.append(pd.DataFrame(columns | {"change": loss / base.where(base > 0) - 1}))
    return pd.concat(rows).reset_index(names="book")


def reverse_stress_prices(
    tax_paths: pd.DataFrame,
    carbon_tax: _CarbonTax,
    mortgage_tax: _MortgageTax,
    reverse_stress: _ReverseStress,
    tax_holdings: pd.DataFrame | None = None,
    tax_sectors: pd.DataFrame | None = None,
    tax_mortgages: Rows | None = None,
) -> pd.DataFrame:
    flat = Tax.flat(tax_paths, carbon_tax)

    def search(books: list[_Valuation], case: str) -> dict[str, object]:
        def valued(price: float) -> pd.DataFrame:
            tax = flat.instead(np.full_like(flat.path, price))
            return pd.concat([value(tax, case)[_TOTALS] for value in books]).dropna()

        exposure = valued(0.0).drop(columns="loss").to_numpy().sum()
        limit = reverse_stress.loss_limit or reverse_stress.loss_share * exposure
        price = price_at_loss(lambda at: valued(at)["loss"].sum(), limit) if limit else np.nan
        return {"valued_exposure": exposure, "loss_limit": limit, "carbon_price": price}

    books, rows = _books(tax_holdings, tax_sectors, tax_mortgages, mortgage_tax), []
    for case in CASES:
        found = {book: search([value], case) for book, value in books.items()}
        found["all"] = (
            search([*books.values()], case) if len(books) > 1 else found[next(iter(books))]
        )
        rows += [{"book": book, "tax_case": case} | row for book, row in found.items()]
    source = "loss_limit" if reverse_stress.loss_limit else "loss_share"
    return pd.DataFrame(rows).assign(limit_source=source)


STEPS = (
    flat_tax_losses,
    carbon_tax_losses,
    holding_flat_tax_losses,
    holding_tax_losses,
    mortgage_flat_tax_losses,
    mortgage_tax_losses,
    tax_sensitivities,
    reverse_stress_prices,
)
