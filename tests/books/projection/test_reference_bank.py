"""The preset calibrated against a separate implementation, and on real banks' published books."""

import shutil

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from projection_support import answers
from report_support import blocks
from support import publish, report, sql

SCENARIOS = ["net_zero_2050", "delayed_transition_now", "current_policies"]


def copied(folder, to):
    copy = shutil.copytree(folder, to / "bank", copy_function=shutil.copyfile)
    copy.chmod(0o755)
    return copy


def assert_capital_matches(ask, file):
    expected = pd.read_csv(file, index_col=["scenario", "horizon_years"])
    found = ask("from marts.capital_path").set_index(expected.index.names).loc[expected.index]
    for name in ("cet1_ratio", "from_losses", "from_rwa"):
        assert_allclose(found[name], expected[name], rtol=1e-4, atol=1e-12, err_msg=name)


def test_each_loan_and_the_capital_path_match_the_reference(tmp_path, reference):
    folder = copied(reference / "bank", tmp_path)
    ask = answers(folder, "marts.holding_projection", "marts.capital_path", scenarios=SCENARIOS)
    key = ["scenario", "holding_id", "horizon_years"]
    expected = pd.read_csv(reference / "bank_results.csv").query("horizon_years > 0").set_index(key)
    found = ask("from marts.holding_projection").set_index(key).loc[expected.index]
    assert found.index.get_level_values("holding_id").nunique() == 20
    for name in ("collateral_value", "pd", "lgd", "stage"):
        assert_allclose(found[name].astype(float), expected[name], rtol=1e-4, err_msg=name)
    for name in ("cumulative_climate_loss", "rwa"):
        assert_allclose(found[name], expected[name], rtol=1e-4, atol=0.01, err_msg=name)
    assert_capital_matches(ask, reference / "bank_capital.csv")


def test_the_same_bank_matches_where_the_floor_binds(tmp_path, reference):
    folder = copied(reference / "bank", tmp_path)
    settings = (folder / "climrisk.toml").read_text()
    settings = settings.replace("\nrwa = 240_", "\nrwa = 280_").replace("= 480_", "= 560_")
    (folder / "climrisk.toml").write_text(settings)
    ask = answers(folder, "marts.capital_path", scenarios=SCENARIOS)
    assert_capital_matches(ask, reference / "bank_capital_floored.csv")
    assert "floor_mismatch" not in set(ask("from marts.warnings")["reason"])


@pytest.mark.parametrize("name", ["artea", "helaba"], ids=["standardised", "mostly irb"])
def test_a_real_bank_runs_to_a_report_as_it_is(tmp_path, reference, name):
    folder = copied(reference.parent / "data" / "eu-banks" / name, tmp_path)
    given = pd.read_csv(folder / "corporate_loans.csv")

    output = publish(folder, scenarios=SCENARIOS)

    today = sql(output, "from marts.projection where book = 'all' and horizon_years = 0").iloc[0]
    assert today["exposure"] == pytest.approx(given["exposure"].sum())
    starts = sql(output, "select distinct holding_id, start_rwa from marts.holding_projection")
    own = given.set_index("holding_id")["rwa"].dropna()
    assert_allclose(starts.set_index("holding_id")["start_rwa"][own.index], own, rtol=1e-9)
    lowest = sql(output, "from marts.capital_path where is_headline").set_index("scenario")
    points = 1e4 * (lowest["from_losses"] + lowest["from_rwa"])
    assert -200 < points["net_zero_2050"] < points["current_policies"] <= 0
    page = report(output).read_text()
    assert f"lowers the CET1 ratio by {-points.min():.0f} basis points" in page
    assert "projection-hot_spots" in blocks(output / "report.html")
