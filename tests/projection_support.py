"""A bank of one sheet of loans, and made-up scenarios."""

import numpy as np
from support import Book, make, open_project, start_build

WARMING = "AR6 climate diagnostics|Surface Temperature (GSAT)|MAGICCv7.5.3|50.0th Percentile"
GDP = "GDP|PPP|Counterfactual without damage"
OTHERS = 'leave_out = ["carbon_tax", "share_shocks", "term_structure"]\n'
BANK = "[bank]\ncet1 = 30e6\nrwa = 200e6\n"
CALIBRATED = 'preset = "calibrated"\n'
FIRM = {"sector": "C23.51", "country": "NL", "exposure": 1e7, "pd": 0.01, "lgd": 0.4}
FIRM |= {"maturity_years": 4, "revenue": 2e8, "total_assets": 2.5e8, "scope1": 1.5e5, "scope2": 2e4}


class Bank(Book):
    """It starts with no tables, and so with the built-in scenarios."""

    def __init__(self, folder, settings=""):
        super().__init__(folder)
        self.tables, self.settings = {}, OTHERS + settings

    def loan(self, name, **row):
        self.add("corporate_loans", **{"holding_id": name, "issuer_id": name} | FIRM | row)

    def path(self, name, values, variable="Price|Carbon", unit="EUR/t CO2", region="World"):
        for year, value in values.items():
            row = {"model": "M", "scenario": name, "region": region, "variable": variable}
            self.add("scenarios", **row, unit=unit, year=year, value=value)

    def flat_tax(self, price=100):
        """The scenario ``tax``, whose price is this much above the baseline's from year 1 on."""
        self.path("Current Policies", {2020: 20, 2050: 20})
        self.path("Tax", {2020: 20, 2025: 20, 2026: 20 + price, 2050: 20 + price})

    def random_terms(self, seed):
        """Give the loans so far classes, approaches, property and guarantees, with gaps."""
        rng = np.random.default_rng(seed)
        for row in self.tables["corporate_loans"]:
            row["exposure_class"] = rng.choice(["corporate", "retail", "institution", "sovereign"])
            row["approach"] = rng.choice(["standardised", "irb"])
            row["guaranteed_share"] = rng.choice([None, rng.uniform()])
            row["collateral_type"] = rng.choice([None, "residential", "commercial"])
            row["collateral_value"] = row["exposure"] * rng.uniform(0, 3)
            row["energy_label"] = rng.choice([None, "A", "G"])
            row["total_liabilities"] = (row["total_assets"] or 0) * rng.uniform(0.3, 1.1)

    def random_loans(self, seed, count):
        """Of every kind, with gaps."""
        rng = np.random.default_rng(seed)

        def some(value):
            return value if rng.random() < 0.75 else None

        for number in range(count):
            assets = rng.lognormal(18, 1)
            self.loan(
                f"R{seed}-{number}",
                sector=rng.choice(["B06.10", "D35.11", "Software", "H51", "A01", "Whatever"]),
                country=some(rng.choice(["NL", "US", "India", "BRA", "SG", "KY"])),
                exposure=rng.lognormal(13, 1),
                pd=some(rng.choice([0, 1, *rng.uniform(0, 0.1, 10)])),
                rating=some(rng.choice(["A", "BB+", "CCC"])),
                lgd=rng.uniform(0, 1),
                maturity_years=rng.uniform(0, 12),
                stage=rng.choice([None, 1, 2]),
                accounting=rng.choice([None, "fair value"], p=[0.9, 0.1]),
                revenue=some(assets * rng.uniform(0.3, 2)),
                total_assets=some(assets),
                ebitda=some(assets * rng.uniform(-0.05, 0.2)),
                scope1=some(assets * rng.uniform(0, 2e-3)),
                scope2=some(assets * rng.uniform(0, 2e-4)),
            )

    def warnings(self, *tables):
        query = "select reason, record_id, detail from marts.warnings"
        return (self.ask(query, *tables) if tables else self.sql(query)).set_index("reason")


def answers(folder, *tables, scenarios):
    """Build these tables in these scenarios, and give a function that answers queries of them."""
    build = make(start_build(open_project(folder), reuse=True), *tables, scenarios=scenarios)
    assert not build.problems, build.problems
    db = build.store.open(build.entries)
    return lambda query: db.sql(query).df()
