"""A large loan book goes through its steps in parts, which changes no result and no finding."""

import datetime as dt
from dataclasses import replace

import pandas as pd
import pytest
from projection_support import BANK, Bank
from reading import TABLES

from climrisk_dagster.books.carbon_tax import variants
from climrisk_dagster.books.common import shared
from climrisk_dagster.books.corporate import capital
from climrisk_dagster.books.projection import spool
from climrisk_dagster.tables import Column
from climrisk_dagster.warehouse import Store, Workspace, session
from climrisk_dagster.warehouse import rows as _rows

WANTED = [
    *("marts.projection_inputs", "marts.holding_projection", "staging.projection_totals"),
    *("marts.reverse_stress", "marts.issuer_summary", "marts.corporate_capital"),
    *("marts.holding_tax_losses", "marts.tax_sensitivities", "marts.holding_share_shocks"),
    "staging.corporate_exclusions",
]


def test_small_parts_give_the_results_of_one(tmp_path, monkeypatch):
    bank = Bank(tmp_path)
    bank.settings = BANK
    bank.random_loans(4, 70)
    for number, loan in enumerate(bank.tables["corporate_loans"]):
        loan["total_liabilities"] = loan["total_assets"] and 0.6 * loan["total_assets"]
        loan["holding_id"] = None if number % 9 == 0 else loan["holding_id"]
    for name, year in (("R4-69", 2040), ("R4-1", 2030), ("Nobody", 2030)):
        bank.add("emission_plans", issuer_id=name, year=year, reduction=0.5)
    bank.path("Dear", {2020: 20, 2050: 900})

    def results():
        assert not bank.upto(*WANTED)
        return [bank.sql(f"from {table}") for table in (*WANTED, "marts.warnings order by all")]

    whole = results()
    for module in (shared, capital, variants):
        monkeypatch.setattr(module, "PART_ROWS", 25)
    monkeypatch.setattr(_rows, "BATCH", 30)
    monkeypatch.setattr(session, "LARGE_ROWS", 40)
    monkeypatch.setattr(spool, "_MOST_BYTES_HELD", 1)
    bank.output = tmp_path / "in parts"
    for one, parts in zip(whole, results(), strict=True):
        assert len(one)
        pd.testing.assert_frame_equal(parts, one, rtol=1e-8, atol=1e-6)
    assert whole[-1].query("reason == 'unused_plan'")["record_id"].tolist() == ["Nobody"]


@pytest.mark.parametrize(
    ("names", "numbers", "repeated"),
    [
        ("aabé", [1, 2, 1, 0], 0),
        ("abab", [1, 1, 2, 2], 0),
        ("aabb", [2, 1, 3, 4], 0),
        ("abbc", [1, 2, 2, 3], 2),
        (["a", "b", None, None], [1, 2, 3, 3], 2),
    ],
)
def test_parts_in_any_order_are_stored_by_key_and_in_their_types(
    tmp_path, monkeypatch, names, numbers, repeated
):
    kinds = {"name": "text", "number": "integer", "day": "date", "share": "integer", "note": "text"}
    columns = {name: Column(type=kind) for name, kind in kinds.items()}
    columns["as_of"] = columns["day"]
    table = replace(TABLES["industries"], schema="marts", columns=columns, key=("name", "number"))
    frame = pd.DataFrame({"name": list(names), "number": numbers, "note": float("nan"), "spare": 1})
    frame = frame.assign(day=pd.Timestamp("2025-03-01"), share=[1.6, 2, 3, None])
    store, found = Store(tmp_path), []
    store.create()
    for most in (100, 1):
        monkeypatch.setattr(session, "LARGE_ROWS", most)
        space = Workspace(store, {}, {"as_of": dt.date(2025, 12, 31)})
        space.fill(table, space.gather([frame[:2], frame[2:]], table, ["as_of"]), ["as_of"], "")
        twice = space.repeats(table.key)
        assert (0 if twice is None else len(twice)) == repeated
        found.append(_rows.Rows(store.root / space.save(table)).frame())
        space.close()
    pd.testing.assert_frame_equal(
        *(rows.drop(columns=["share"] * bool(repeated)) for rows in found)
    )
