"""A validator's reading of ``climrisk explain``: only the printed text and the input files."""

import re

import pytest
from awkward_book import published
from mortgage_support import Tape
from runs import unpack_format_1, update
from support import cli, sql
from worksheets import explained, recompute

from climrisk_dagster.files.disk import bundled

pytestmark = pytest.mark.early


@pytest.fixture(scope="module")
def standard(tmp_path_factory):
    return published(tmp_path_factory.getbasetemp(), "standard")


@pytest.fixture(scope="module", params=["standard", "paper"])
def either(request, tmp_path_factory):
    return published(tmp_path_factory.getbasetemp(), request.param)


def test_every_issuers_lines_follow_and_end_at_the_stored_figures(either):
    capital = either.sql("from marts.corporate_capital where scenario = 'net_zero_2050' order by 2")
    climate = either.sql("from marts.climate_pd where scenario = 'net_zero_2050'")
    assert {*capital["pd_source"]} == {"own", "merton", "rating", "unassessed"}
    assert {*capital["stress_source"].dropna()} == {"issuer", "sector", "none"}
    for key in either.table("raw.issuers").index:
        text = explained(either, key, "--scenario", "net_zero_2050")[f"Issuer {key}"]
        seen = recompute(text, either.folder)
        rows = capital[(capital["issuer_id"] == key) & (capital["pd_source"] != "unassessed")]
        for name in ("PD", "EL", "RWA"):
            base = "base_pd" if name == "PD" else name.lower()
            columns = {"": base} | {
                f"_stressed{kind}": f"stressed_{name.lower()}{kind}" for kind in ("", "_unpriced")
            }
            for suffix, column in columns.items():
                stored = rows[column][: 1 if name == "PD" else None].tolist()
                assert seen.get(name + suffix, []) == pytest.approx(stored, rel=1e-8, abs=0)
        for name, column in {"PD_merton": "pd", "PD_climate": "climate_pd"}.items():
            stored = climate.loc[climate["issuer_id"] == key, column].tolist()
            assert seen.get(name, []) == pytest.approx(stored, rel=1e-8, abs=0)


def test_every_loans_lines_follow_and_end_at_the_stored_figures(either):
    stored = either.table("marts.mortgage_loan_impact", "loan_id")
    assert len(stored) == 10
    for key, row in stored.iterrows():
        seen = recompute(explained(either, key)[f"Loan {key}"], either.folder)
        assert seen["PD"] == pytest.approx([row["base_pd"]])
        for name in ("PD", "LGD", "EAD", "EL", "RWA"):
            assert seen[f"{name}_stressed"] == pytest.approx([row[f"stressed_{name.lower()}"]])
        assert seen["EL"] + seen["RWA"] == pytest.approx([row["el"], row["rwa"]])


def test_every_sector_rows_lines_follow_and_end_at_the_stored_losses(either):
    losses = either.sql(
        """select bucket_id, 0, tax_case, loss from marts.flat_tax_losses union all
        select bucket_id, 1, tax_case, loss from marts.carbon_tax_losses where scenario = 'cold'
        order by all"""
    )
    assert losses["bucket_id"].nunique() == 4
    for key, rows in losses.groupby("bucket_id"):
        text = explained(either, key, "--scenario", "cold")[f"Sector row {key}"]
        assert recompute(text, either.folder)["loss"] == pytest.approx(rows["loss"].tolist())


def test_the_validator_would_catch_a_wrong_line(standard):
    text = explained(standard, "long")["Holding long"]
    assert recompute(text)["M"] == [5]
    with pytest.raises(AssertionError):
        recompute(text.replace("LGD = 0.45", "LGD = 0.46"))


def test_floors_sources_and_proxies_are_named(standard):
    floored = recompute(explained(standard, "floored")["Issuer floored"])
    assert (floored["PD_own"], floored["PD"]) == ([1e-6], [0.0005])
    proxy = explained(standard, "proxy")["Issuer proxy"]
    assert "Excluded from the corporate book (missing_shares)" in proxy
    assert "rated BB+: setting capital.rating_pds, BB" in proxy
    assert "the medians of Steel stand in" in proxy
    assert "NOT STRESSED" in explained(standard, "alone")["Issuer alone"]
    assert "ESTIMATED" in explained(standard, "estimated")["Issuer estimated"]
    assert recompute(explained(standard, "default")["Issuer default"])["RWA"] == [1_875_000, 0]


@pytest.mark.parametrize(
    ("key", "reason", "fate"),
    [
        ("lost", "missing_shares", "no PD of any kind, so this counts in exposure as unassessed"),
        ("share", "equity_holding", "It is excluded, so this counts in exposure as unassessed"),
        ("stray", "unknown_issuer", "unassessed_exposure"),
        ("nobody", "unknown_issuer", "unassessed_exposure"),
        ("yen", "missing_fx", "in no amount"),
        ("no_home", "non_positive_collateral", "unassessed_exposure"),
        ("no_rate", "missing_fx", "in no amount"),
        ("Z.99", "unknown_nace_code", "unvalued_exposure"),
    ],
)
def test_an_excluded_record_has_its_reason_and_the_fate_of_its_exposure(
    standard, key, reason, fate
):
    sheets = explained(standard, key)
    text = next(text for title, text in sheets.items() if not title.startswith("Projection"))
    assert f"({reason})" in text
    assert fate in text
    assert "RWA" not in recompute(text, standard.folder)


def test_an_id_gives_each_record_that_has_it(standard):
    assert list(explained(standard, "A")) == [
        *("Projection of issuer A", "Projection of loan A", "Issuer A", "Loan A", "Sector row A")
    ]
    assert list(explained(standard, "C.24")) == ["Sector row C.24#1", "Sector row C.24#2"]


def test_the_worst_scenario_is_the_default_and_long_lists_are_folded(standard):
    text = cli("explain", standard.folder, "own").stdout
    assert "SIMULATED" in text
    assert "== Issuer own: <b>R&D</b> ==" in text
    assert "Stressed PD in net_zero_2050" in text
    assert "[261 values; --full prints them]" in text
    assert re.search(r"^cold +0.02 ", text, re.MULTILINE)
    assert (
        "has no result for cold" in explained(standard, "aged", "--scenario", "cold")["Loan aged"]
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["Flored"], "Did you mean 'floored'"),
        (["r&d"], "'own' (<b>R&D</b>)"),
        (["'; select 1 --"], "Give an id as it stands"),
        (["own", "--scenario", "net_zero"], "Did you mean 'net_zero_2050'"),
        (["own", "--run", 9], "no kept run is numbered 9"),
        (["own", "extra"], "Give one id"),
    ],
)
def test_bad_usage(standard, words, message):
    assert message in cli("explain", standard.folder, *words, status=2).stderr


def test_the_example(example_output):
    keys = sql(
        example_output,
        """select min(holding_id) as id from staging.holding_pds group by pd_source, stress_source
        union select min(loan_id) from marts.mortgage_loans group by status, income_source
        union select min(bucket_id) from staging.tax_sectors group by volatility_source""",
    )["id"]
    for key in keys:
        assert recompute(cli("explain", key, "--output", example_output, "--full").stdout)


def test_under_calibrated_the_other_methods_need_full_but_no_exclusion_does(example_output):
    def explain(*words):
        return cli("explain", *words, "--output", example_output).stdout

    assert "Migration book" in explain("SIM001", "--full")
    brief = explain("SIM001")
    assert "Migration book" not in brief
    assert "--full adds the working of the other methods" in brief
    query = """select min(record_id), arg_min(reason, record_id) from marts.exclusions
        where record_type <> 'site' group by book, record_type"""
    for key, reason in sql(example_output, query).to_numpy():
        assert f"({reason})" in explain(key), reason


def test_earlier_runs_of_a_format_1_folder(book):
    unpack_format_1(book.output)
    for options, emissions in ((["--run", 1], 1e8), (["--as-of", "2025-12-31"], 2e8)):
        seen = recompute(explained(book, "A", *options)["Issuer A"])
        assert seen["emissions"] == [emissions]
        assert seen["RWA_stressed"] > seen["RWA"]


def test_a_stale_result_is_not_passed_off_as_following_from_new_inputs(book):
    book.scenario("Cold", 40)
    update(book).tables["emissions"][0]["scope1"] = 2e8
    update(book, "cold")
    result = cli("explain", book.folder, "A", "--scenario", "net_zero_2050", "--full")
    assert "built from older inputs or settings: net_zero_2050" in result.stderr
    assert "is stale for net_zero_2050" in result.stdout
    assert "PD_stressed" not in recompute(result.stdout)
    assert recompute(explained(book, "A")["Issuer A"])["emissions"] == [2e8]

    book.tables["holdings"][0]["exposure"] = 5
    build = book.start()
    build.run("raw.holdings", None)
    build.publish()
    assert "ends here: staging.holdings is stale" in explained(book, "A")["Issuer A"]


def test_a_figure_that_the_working_does_not_reach_is_flagged(book):
    model = (bundled("dbt_like_sql") / "staging/corporate/debt.sql").read_text()
    book.file("dbt_like_sql/staging/debt.sql", model.replace("debt + {{", "debt + 1.1 * {{"))
    result = cli("explain", update(book).folder, "A")
    assert "DIFFERS: the run has another D_20251231" in result.stdout
    assert "differs from the run in D_20251231." in result.stderr


def test_mortgages_alone_under_one_behaviour(tmp_path):
    tape = Tape(tmp_path, 'mortgages = { loan_behaviour = "bank_loan", lgd.sale_volatility = 0.0 }')
    tape.loan("L", income=60_000, arrears=30)
    seen = recompute(explained(update(tape), "L")["Loan L"], tape.folder)
    assert seen["EAD_stressed"] == pytest.approx([270_000 + 0.004 * 0.14 * 300_000])
    assert seen["PD"] == [0.999]
