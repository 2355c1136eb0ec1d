"""The carbon tax's losses in market value, under the flat tax and under a scenario's prices."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from climrisk_dagster.models.carbon_tax import price_at_loss
from climrisk_dagster.pipeline._tax import CASES, Tax
from climrisk_dagster.settings._transition import _CarbonTax, _MortgageTax, _ReverseStress

_Valuation = Callable[..., pd.DataFrame]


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


def _by_ltv_and_label(loans: pd.DataFrame) -> pd.DataFrame:
    loans = loans.assign(loans=1, weighted=loans["asset_shock"] * loans["debt_exposure"])
    groups = loans.groupby(["ltv_bucket", "gas_label"])
    cells = groups[["loans", "debt_exposure", "weighted", "loss"]].sum(min_count=1).reset_index()
    return cells.assign(
        energy_label=cells["gas_label"],
        asset_shock=cells["weighted"] / cells["debt_exposure"],
        debt_value_ratio=1 - cells["loss"] / cells["debt_exposure"],
    )


def mortgage_flat_tax_losses(
    tax_mortgages: pd.DataFrame,
    tax_paths: pd.DataFrame,
    carbon_tax: _CarbonTax,
    mortgage_tax: _MortgageTax,
) -> pd.DataFrame:
    tax = Tax.flat(tax_paths, carbon_tax)
    return _by_ltv_and_label(tax.home_losses(tax_mortgages, mortgage_tax))


def mortgage_tax_losses(
    scenario: str,
    tax_mortgages: pd.DataFrame,
    tax_paths: pd.DataFrame,
    carbon_tax: _CarbonTax,
    mortgage_tax: _MortgageTax,
) -> pd.DataFrame:
    tax = Tax.of(scenario, tax_paths, carbon_tax)
    return _by_ltv_and_label(tax.home_losses(tax_mortgages, mortgage_tax))


def _books(
    holdings: pd.DataFrame | None,
    sectors: pd.DataFrame | None,
    loans: pd.DataFrame | None,
    homes: _MortgageTax,
) -> dict[str, _Valuation]:
    """For each book that runs, what values its rows under a tax, in a case."""

    def firms(rows: pd.DataFrame, tax: Tax, case: str, **variant: Any) -> pd.DataFrame:
        return tax.firm_losses(rows, case, **variant)

    def houses(rows: pd.DataFrame, tax: Tax, case: str, **variant: Any) -> pd.DataFrame:
        return tax.home_losses(rows, homes, **variant | {"jumps": None})

    books = [
        ("corporate", firms, holdings),
        ("sectors", firms, sectors),
        ("mortgages", houses, loans),
    ]
    return {
        book: partial(value, rows.select_dtypes("number"))
        for book, value, rows in books
        if rows is not None
    }


def tax_sensitivities(
    tax_paths: pd.DataFrame,
    carbon_tax: _CarbonTax,
    mortgage_tax: _MortgageTax,
    tax_holdings: pd.DataFrame | None = None,
    tax_sectors: pd.DataFrame | None = None,
    tax_mortgages: pd.DataFrame | None = None,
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
    tax_mortgages: pd.DataFrame | None = None,
) -> pd.DataFrame:
    flat = Tax.flat(tax_paths, carbon_tax)

    def search(books: list[_Valuation], case: str) -> dict[str, object]:
        def valued(price: float) -> pd.DataFrame:
            tax = flat.instead(np.full_like(flat.path, price))
            columns = ["debt_exposure", "equity_exposure", "loss"]
            return pd.concat([value(tax, case)[columns] for value in books]).dropna()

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
