"""The steps that give each mortgage its hazards, and its parameters once the damage is done."""

import json
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import product
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from climrisk_dagster._files import suggest
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.models import repairs
from climrisk_dagster.models._arrays import Floats, floats
from climrisk_dagster.models.hazards import hazard_damage
from climrisk_dagster.pipeline._step import Parts
from climrisk_dagster.pipeline.steps._mortgage_pds import count_assessed, lgd_curve
from climrisk_dagster.settings._mortgages import DUTCH_HAZARDS, _Hazard, _Mortgages, every_hazard
from climrisk_dagster.tables._findings import Finding
from climrisk_dagster.warehouse._rows import Rows, spans

_Names: TypeAlias = "list[str] | pd.Series[Any]"
_LISTED_REGIONS = 60
SHARES = [f"share_{name}" for name in repairs.BEHAVIOURS]
# What `respond` needs of mortgage_parameters.
RESPONDING = ("ead", "collateral_value", "income", "base_pd", "unfloored_lgd", "elbe", "log_odds")


def folded(names: _Names) -> "pd.Series[str]":
    """Names as they are matched: in any case, and with a space, hyphen or underscore alike."""
    codes, distinct = pd.factorize(pd.Series(names), use_na_sentinel=False)
    plain = pd.Series(distinct, dtype="str").str.casefold().str.replace(r"[\s_-]+", "_", regex=True)
    return plain.take(codes).reset_index(drop=True)


class Places:
    """Spreads figures given by loan, by region or for the whole book over the assessed loans."""

    def __init__(self, mortgage_book: Rows) -> None:
        self._book, self.size = mortgage_book, count_assessed(mortgage_book)
        codes, spellings = pd.factorize(mortgage_book.frame("region")["region"])
        merged, regions = pd.factorize(folded(list(spellings)))
        self._codes, self._regions = np.append(merged, -1)[codes], pd.Index(regions)
        self.notes: list[Finding] = []

    def by_region(self, regions: _Names, values: Iterable[float], rest: float) -> Floats:
        """``rest`` is for the other regions. A loan with no region gets NaN."""
        found = self._regions.get_indexer(pd.Index(folded(regions)))
        table = np.append(np.full(len(self._regions), rest), np.nan)
        table[found[found >= 0]] = floats(list(values))[found >= 0]
        return floats(table[self._codes[: self.size]])

    def spread(self, name: str, rows: pd.DataFrame, column: str) -> Floats:
        """Each loan's figure from the nearest of the rows that cover it, or NaN."""
        rows = rows.reset_index(drop=True)
        rows["region"] = folded(rows["region"]).mask(rows["loan_id"].notna())
        for _, row in rows[rows.duplicated(["loan_id", "region"])].head(1).iterrows():
            place = ", ".join(row[["loan_id", "region"]].dropna()) or "the whole book"
            message, cure = f"{name} has a second {column} for {place}", "Keep one of the rows."
            raise InputError(Problem(message, cure, row["source_file"], row["source_row"], column))
        own, regional = rows[rows["loan_id"].notna()], rows[rows["region"].notna()]
        values = self.by_region(regional["region"], regional[column], np.nan)
        found = self._numbers(own["loan_id"])
        inside = (found >= 0) & (found < self.size)
        values[found[inside]] = floats(own[column])[inside]
        general = rows[rows["loan_id"].isna() & rows["region"].isna()]
        if len(general):
            values[np.isnan(values)] = general[column].iloc[0]
        self._note(name, "unmatched_id", own[found < 0], "loans that are not on the tape")
        strays = regional[~regional["region"].isin(self._regions)]
        self._note(name, "unmatched_region", strays, "regions that no loan is in")
        if len(general) < len(rows):
            self._note(name, "covers_whole_book", general, "no loan or region, so all other loans")
        return values

    def _numbers(self, ids: pd.Series) -> NDArray[np.intp]:
        """The loan_number of each of some distinct ids, or -1."""
        found = np.full(len(ids), -1)
        if len(ids):
            tape = pa.array(self._book.frame("loan_id")["loan_id"], pa.large_string())
            places = np.asarray(pc.index_in(tape, pa.array(ids, tape.type)).fill_null(-1))
            found[places[places >= 0]] = np.flatnonzero(places >= 0)
        return found

    def check_setting(self, name: str, regions: list[str]) -> None:
        for region, plain in zip(regions, folded(regions), strict=True):
            if plain not in self._regions:
                detail = f"mortgages.hazards.{name}.regions: no loan is in {region!r}"
                listable = 0 < len(self._regions) <= _LISTED_REGIONS
                cure = suggest(plain, self._regions) if listable else "Check the tape's regions."
                self.notes.append(Finding(name, "unmatched_region", f"{detail}. {cure}"))

    def _note(self, name: str, reason: str, rows: pd.DataFrame, what: str) -> None:
        for _, row in rows.head(1).iterrows():
            place = f"{row['source_file']}, row {row['source_row']}"
            more = f" and {len(rows) - 1:,} more" * (len(rows) > 1)
            self.notes.append(Finding(name, reason, f"{place}{more}: {what}"))


def to_portfolio(spot_rates: pd.DataFrame, unit: str) -> float:
    return float(spot_rates.set_index("currency")["to_portfolio"].get(unit, np.nan))


def no_rate(subject: str, unit: str, setting: str) -> InputError:
    message = f"{subject} is in {unit}, which has no exchange rate to the portfolio's currency"
    cure = f"Add that rate to fx_rates, or set {setting} in the portfolio's currency."
    return InputError(Problem(message, cure, "climrisk.toml"))


def _enabled(mortgages: _Mortgages) -> dict[str, _Hazard]:
    return {name: hazard for name, hazard in every_hazard(mortgages).items() if hazard.enabled}


def mortgage_probabilities(
    mortgage_book: Rows, raw_hazard_exposures: pd.DataFrame, mortgages: _Mortgages
) -> Parts:
    hazards, places = every_hazard(mortgages), Places(mortgage_book)
    rows = raw_hazard_exposures.assign(name=folded(raw_hazard_exposures["hazard"]))
    if len(strays := rows[~rows["name"].isin(hazards)].drop_duplicates("name")):
        raise InputError(*(_no_such_hazard(row, hazards) for _, row in strays.iterrows()))
    known: dict[str, Floats] = {}
    for name in sorted(hazards, key=lambda name: hazards[name].probability_of is not None):
        hazard = hazards[name]
        places.check_setting(name, list(mortgages.hazards.get(name, _Hazard()).regions))
        # The first of these that has a figure for a loan holds.
        layers: list[Floats | float | None] = [
            places.spread(name, rows[rows["name"] == name], "probability"),
            places.by_region(list(hazard.regions), hazard.regions.values(), np.nan),
            hazard.probability,
            known.get(hazard.probability_of or ""),
            places.by_region([], [], 0.0) if hazard.regions else None,
        ]
        known[name] = reduce(
            lambda near, far: np.where(np.isnan(near), far, near),
            (floats(layer) for layer in layers if layer is not None),
        )
    for number, name in enumerate(_enabled(mortgages)):
        loans = np.flatnonzero(~np.isnan(known[name]))
        columns = {"hazard_number": number, "loan_number": loans}
        yield pd.DataFrame(columns | {"hazard_probability": known[name][loans]})
    yield from places.notes


def _no_such_hazard(row: "pd.Series[Any]", hazards: Iterable[str]) -> Problem:
    cure = (
        f"{suggest(row['name'], hazards)} Or define it under [mortgages.hazards] in the settings."
    )
    message = f"no hazard is {row['hazard']!r}"
    return Problem(message, cure, row["source_file"], row["source_row"], "hazard")


def mortgage_hazards(
    mortgage_parameters: Rows,
    mortgage_probabilities: Rows,
    spot_rates: pd.DataFrame,
    mortgages: _Mortgages,
) -> pd.DataFrame:
    loans = mortgage_parameters.frame("collateral_value", "ead")
    factors, table = mortgages.warming_factors, []
    for number, (name, hazard) in enumerate(_enabled(mortgages).items()):
        rows = mortgage_probabilities.frame(
            "loan_number", "hazard_probability", hazard_number=number
        )
        exposed = rows[rows["hazard_probability"] > 0]
        amount = hazard.damage_amount
        if amount and hazard.currency:
            amount *= to_portfolio(spot_rates, hazard.currency)
            if np.isnan(amount) and len(exposed):
                raise no_rate(f"the damage of {name}", hazard.currency, "its damage_amount")
        value = floats(loans["collateral_value"])[exposed["loan_number"]]
        damage = hazard_damage(value, hazard.damage_share, amount, hazard.insured_share)
        unmeasured = np.delete(floats(loans["ead"]), rows["loan_number"])
        own = mortgages.hazards.get(name, _Hazard()).model_fields_set
        dutch = [
            f"{key} = {json.dumps(figure)}"
            for key, figure in DUTCH_HAZARDS.get(name, {}).items()
            if key not in own and getattr(hazard, key) == figure
        ]
        table.append(
            {
                "hazard_number": number,
                "hazard": name,
                "dutch_defaults": ", ".join(dutch) or None,
                "damage_share": hazard.damage_share,
                "damage_amount": amount,
                "insured_share": hazard.insured_share,
                "warming_factor": factors.get(name, factors.get(hazard.probability_of or "", 1.0)),
                "exposed_loans": len(exposed),
                "unmeasured_loans": unmeasured.size,
                "unmeasured_exposure": unmeasured.sum(),
                "expected_damage": damage @ floats(exposed["hazard_probability"]),
            }
        )
    return pd.DataFrame(table)


def best_estimate(mortgages: _Mortgages) -> tuple[float, ...]:
    shares = mortgages.repair.shares
    if shares is None:
        return repairs.BEST_ESTIMATE
    return tuple(shares.get(name, 0.0) for name in repairs.BEHAVIOURS)


def respond(
    loans: pd.DataFrame,
    damage: Floats,
    coefficients: pd.DataFrame,
    mortgages: _Mortgages,
    *,
    as_appendix: bool = False,
) -> tuple[repairs.Outcomes, Floats]:
    """Rows of mortgage_parameters after the damage, and their damage-dependent shares."""
    used, repair = coefficients[coefficients["is_used"]].set_index("term"), mortgages.repair
    lgd = mortgages.lgd.model_copy(update={"sale_volatility": 0.0} if as_appendix else {})
    outcomes = repairs.after_damage(
        damage,
        loan=loans["ead"],
        value=loans["collateral_value"],
        income=loans["income"],
        pd=loans["base_pd"],
        lgd=loans["unfloored_lgd"],
        elbe=loans["elbe"],
        log_odds=loans["log_odds"],
        lti_slope=used["estimate"]["lti"],
        lgd_curve=lgd_curve(lgd),
        lgd_floor=lgd.floor,
        lti_cap=mortgages.income.lti_cap,
        external_burden=repair.external_burden,
        count_twice=as_appendix,
    )
    _, own, *borrowed = best_estimate(mortgages)
    shares = repairs.damage_dependent_shares(
        outcomes.damage,
        loans["collateral_value"],
        loans["income"],
        **repair.model_dump(include={"kappa", "xi", "zeta", "bank_share"}),
        borrowing_share=sum(borrowed) / (own + sum(borrowed) or 1),
    )
    return outcomes, shares


def mortgage_shocks(
    mortgage_parameters: Rows,
    mortgage_probabilities: Rows,
    mortgage_hazards: pd.DataFrame,
    mortgage_pd_coefficients: pd.DataFrame,
    mortgages: _Mortgages,
) -> Iterator[pd.DataFrame]:
    for (_, hazard), span in product(mortgage_hazards.iterrows(), spans(len(mortgage_parameters))):
        rows = mortgage_probabilities.frame(hazard_number=hazard["hazard_number"], loan_number=span)
        rows = rows[rows["hazard_probability"] > 0]
        loans = mortgage_parameters.frame(*RESPONDING, loan_number=span)
        loans = loans.take(rows["loan_number"].to_numpy() - span.start)
        sizes = hazard[["damage_share", "damage_amount", "insured_share"]]
        damage = hazard_damage(loans["collateral_value"], *sizes)
        outcomes, shares = respond(loans, damage, mortgage_pd_coefficients, mortgages)
        yield rows.assign(**outcomes._asdict(), **dict(zip(SHARES, shares, strict=True)))


STEPS = (mortgage_probabilities, mortgage_hazards, mortgage_shocks)
