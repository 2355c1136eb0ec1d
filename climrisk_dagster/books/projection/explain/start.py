"""A holding's starting point: from its input rows to its start PD, size and emissions."""

from climrisk_dagster.outputs.explain import Published, Sheet
from climrisk_dagster.warehouse import Row

_INPUTS = "marts.projection_inputs"
_BORROWERS = "staging.borrowers"


def holding_row(run: Published, sheet: Sheet, key: str) -> None:
    sheet.heading("Input row")
    held = run.row("from staging.corporate_exposures where holding_id = ?", key)
    query = f"from raw.{held['input_table']} where source_file = ? and source_row = ?"
    sheet.inputs(run.rows(query, held["source_file"], held["source_row"]))


def holding(run: Published, sheet: Sheet, firm: Row) -> None:
    borrower = run.row(f"from {_BORROWERS} where issuer_id = ?", firm["issuer_id"])
    sheet.heading(f"The holding, in {run.currency}")
    sheet.note(f"Its class is {firm['exposure_class']}, and its approach {firm['approach']}.")
    sheet.given("EAD", firm["exposure"], f"exposure: {_INPUTS}")
    if firm["kind"] != "shares":
        sheet.given("LGD_0", firm["lgd"], f"its own, or the setting's: {_INPUTS}")
        sheet.given("maturity", firm["maturity_years"], "in years, likewise")
        _start_pd(run, sheet, firm, borrower)
    if firm["collateral_value"] is not None:
        sheet.given("value", firm["collateral_value"], f"of its property today: {_INPUTS}")
    if firm["status"] == "stressed" and firm["takes_costs"]:
        sheet.heading(f"The borrower {firm['issuer_id']}, in {run.currency} and tonnes a year")
        _size(run, sheet, firm)
        _scope1(sheet, firm)
        if firm["upstream"] is None:
            _own_emissions(run, sheet, firm, borrower)
        else:
            _supply_chain(run, sheet, firm)


def _start_pd(run: Published, sheet: Sheet, firm: Row, borrower: Row) -> None:
    source = firm["pd_source"]
    key = firm["holding_id"]
    if firm["status"] == "held":
        label = f"its {source} PD, with no floor" if source else "a held class needs no PD"
        sheet.given("PD_0", firm["start_pd"] or 0, label.replace("its rating", "its rating's"))
        return
    sheet.note(f"Its PD is the first of own, rating, distance to default and accounts: {source}.")
    if source == "own":
        own = run.row("from staging.corporate_exposures where holding_id = ?", key)["own_pd"]
        sheet.given("PD_given", own, "the lender's own; 1 is a default")
    elif source == "rating":
        rated = run.row("from staging.rating_pds where rating = ?", firm["rating"])
        origin = "setting capital.rating_pds" if rated["entry"] else "S&P's one-year rate"
        sheet.given("PD_given", rated["start_pd"], f"rated {firm['rating']}: {origin}")
    else:
        logit = (_distance if source == "distance" else _accounts)(run, sheet, borrower)
        sheet.step("PD_given", f"1 / (1 + exp(-({logit})))", "ESTIMATED from observed defaults")
    run.settings(sheet, floor="capital.pd_floor")
    sheet.step("PD_0", "max(PD_given, floor)", "the start PD", firm["start_pd"])


def _distance(run: Published, sheet: Sheet, borrower: Row) -> str:
    sheet.given("DD", borrower["distance_to_default"], "from its Merton fit")
    run.settings(
        sheet, a_0="capital.pd_logit.distance_intercept", a_1="capital.pd_logit.distance_slope"
    )
    return "a_0 - a_1 * min(max(DD, -2), 8)"


def _accounts(run: Published, sheet: Sheet, borrower: Row) -> str:
    for column in ("total_assets", "total_liabilities", "ebit"):
        sheet.given(column, borrower[column], f"its latest: {_BORROWERS}")
    sheet.step("leverage", "min(total_liabilities / total_assets, 1.5)", "within the fit's reach")
    sheet.step("profit", "min(max(ebit / total_assets, -0.5), 0.5)", "likewise")
    keys = ("accounts_intercept", "leverage_slope", "profit_slope")
    run.settings(sheet, **{f"a_{i}": f"capital.pd_logit.{key}" for i, key in enumerate(keys)})
    return "a_0 + a_1 * leverage - a_2 * profit"


def _size(run: Published, sheet: Sheet, firm: Row) -> None:
    origins = {
        "reported": f"reported: {_INPUTS}",
        "fitted": "ESTIMATED: the asset value of its Merton fit",
        "revenue": "ASSUMED to be its revenue",
        "assets": "ASSUMED to be its assets",
        "exposure": "not known, so all the exposure to it: only ratios count",
        "unit": "not known, so 1: only ratios count",
    }
    if run.setting("preset") == "calibrated":
        origins["revenue"] = "ASSUMED: its revenue over its section's projection.asset_turnover"
        origins["assets"] = "ASSUMED: its assets times its section's projection.asset_turnover"
    for name in ("assets", "revenue"):
        sheet.given(name, firm[name], origins[firm[f"{name}_source"]])
    if firm["ebitda"] is not None:
        sheet.given("EBITDA", firm["ebitda"], f"reported: {_INPUTS}")
    if firm["kind"] == "shares":
        sheet.given("equity", firm["equity"], "its market cap, or else its book equity")


def _scope1(sheet: Sheet, firm: Row) -> None:
    if firm["scope1_source"] == "reported":
        sheet.given("scope1", firm["scope1"], f"reported: {_INPUTS}")
    elif firm["scope1_source"] == "financed":
        label = "its loans' financed_emissions, times its assets over their exposure"
        sheet.given("scope1", firm["scope1"], label)
    else:
        label = f"tonnes a million of revenue in the industry {firm['nace_code']}"
        sheet.given("intensity", firm["intensity"], label)
        sheet.step("scope1", "revenue * intensity / 1e6", "ESTIMATED", firm["scope1"])


def _supply_chain(run: Published, sheet: Sheet, firm: Row) -> None:
    origins = {
        "reported": "reported",
        "industry": "ESTIMATED: its revenue times its industry's figure",
        "financed": "counted in scope1",
        "missing": "not known, so 0",
    }
    sheet.given("scope2", firm["scope2"], origins[firm["scope2_source"]])
    label = "ESTIMATED: its revenue times its industry's figure, or any weighted scope 3 above that"
    sheet.given("upstream", firm["upstream"], label)
    run.settings(sheet, power_pass_through="projection.power_pass_through")
    formula = "scope1 + power_pass_through * scope2 + upstream"
    sheet.step("emissions", formula, "its own, and those in what it buys", firm["emissions"])


def _own_emissions(run: Published, sheet: Sheet, firm: Row, borrower: Row) -> None:
    is_reported = firm["scope2_source"] == "reported"
    sheet.given("scope2", firm["scope2"], "reported" if is_reported else "not known, so 0")
    formula = "scope1 + scope2"
    if firm["emissions"] > (firm["scope1"] + firm["scope2"]) * (1 + 1e-12):
        sheet.given("scope3", borrower["scope3"], f"reported: {_BORROWERS}")
        run.settings(sheet, scope3_weight="climate.scope3_weight")
        formula += " + scope3_weight * scope3"
    sheet.step("emissions", formula, "those that meet the price", firm["emissions"])
