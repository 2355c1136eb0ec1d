"""One bank with many odd sites and homes, from its maps to its capital and its outputs."""

import json

import pytest
from hazard_support import DEPTHS, DRY, EMPTY, PERIODS, WET, Mapped
from projection_support import BANK, WARMING
from support import cli, make, report

from climrisk_dagster.books import library
from climrisk_dagster.pipeline import files_state, files_version

# Of DEPTHS on Europe's curves, by hand.
COMMERCIAL, RESIDENTIAL = 0.02895, 0.0379
LOST_DAYS = 0.13 * (0.08 * 450 + 0.01 * 495 + 0.008 * 585 + 0.002 * 630)
SETTINGS = f"""{BANK}[projection]
home_country = "NL"
end_year = 2030
reverse_years = []
cases = ["severe_event"]
[mortgages]
warming_factors = {{ flood = 2.0 }}
"""
WARMER = {"latitude": 10.5, "longitude": 20.5}


def make_bank(folder, place):
    bank = Mapped(folder, SETTINGS)
    bank.path("Current Policies", {2020: 10, 2050: 10})
    bank.path("Current Policies", {2025: 1.3, 2030: 2.3}, WARMING, "K")
    bank.floods()
    for warming, depth in ((0, 0), (1, 2)):
        grid = {"transform": (1, 0, 20, 0, -1, 11), "row": {"warming": warming}}
        bank.map(f"maps/sea_{warming}.tif", [[depth]], 100, "coastal_flood", **grid)
    for name in ("MOVES", "SEA", "INSURED", "NONE", "ODD"):
        bank.loan(name)
    bank.loan("UNSIZED", revenue=None, total_assets=None)
    bank.site("moves", place, "MOVES")
    bank.site("sea", WARMER, "SEA", value=1e7, type="Industrial")
    bank.site("insured", WET, "INSURED", insured_share=1)
    bank.site("unsized", WET, "UNSIZED", value=5e6)
    bank.site("stray", WET, "<b>NOBODY")
    bank.site("protected", WET, "ODD", weight=3, protection_years=75)
    bank.site("belgian", WET, "ODD", weight=1, country="Belgium")
    bank.site("empty", EMPTY, "ODD", country="DE")
    places = {"off": (40, 5), "zero": (0, 0), "swapped": (5.5, 51.5), "metres": (508693, 192213)}
    for name, (y, x) in (places | {"blank": (None, None)}).items():
        bank.site(name, {"latitude": y, "longitude": x}, "ODD")
    bank.add("country_hazards", country="Germany", hazard="flood", loss_share=0.001)
    bank.add("protection_standards", country="BE", protection_years=1000)
    for name, at in {
        "wet": WET,
        "dry": DRY,
        "own": WET,
        "regional": EMPTY,
        "later": WARMER,
    }.items():
        bank.home(name, at, region="Zeeland")
    bank.home("lost", {})
    bank.add("hazard_exposures", hazard="flood", probability=0.004, loan_id="own")
    bank.add("hazard_exposures", hazard="flood", probability=0.002, region="Zeeland")
    return bank


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    return make_bank(tmp_path_factory.mktemp("bank"), WET).publish()


def test_each_site_has_its_damage_or_its_reason(bank):
    sites = bank.table("marts.site_damage where hazard = 'flood'", "site_id")
    shares = {"moves": COMMERCIAL, "protected": 0.008422222222, "belgian": 0.00075, "empty": 0.001}
    shares |= {"wet": RESIDENTIAL, "dry": 0, "stray": 0.02895}
    assert sites["expected_damage_share"][list(shares)].tolist() == pytest.approx(
        [*shares.values()]
    )
    reasons = {"empty": "not_modelled", "off": "off_the_map", "blank": "no_coordinates"}
    reasons |= {name: f"{name}_coordinates" for name in ("zero", "swapped")}
    reasons |= {"metres": "impossible_coordinates", "lost": "no_coordinates"}
    assert sites["reason"][list(reasons)].to_dict() == reasons
    assert sites["expected_damage_share"][list(reasons)[1:]].isna().all()
    listed = bank.sql("select record_id, reason from marts.exclusions where book = 'hazards'")
    assert {*reasons.items(), ("stray", "unknown_borrower")} <= set(map(tuple, listed.to_numpy()))
    values = sites["value"][["moves", "protected", "belgian", "off"]]
    assert values.tolist() == pytest.approx([1.25e8, 1.25e8 * 3 / 16, 1.25e8 / 16, 1.25e8 / 8])
    assert sites["expected_interruption"]["moves"] == pytest.approx(LOST_DAYS * 0.4 * 2e8 / 365)
    assert sites.loc["protected", ["damage_share_50", "damage_share_100"]].tolist() == [0, 0.55]
    assert "1 of its sites" in bank.warnings()["detail"]["beyond_rarest_map"]


def test_the_acute_cost_is_the_uninsured_rise(bank):
    costs = bank.table("staging.borrower_hazards")
    today = COMMERCIAL * 1.25e8 + LOST_DAYS * 0.4 * 2e8 / 365
    assert costs.loc["MOVES", ["at_0", "at_4"]].tolist() == pytest.approx([today, 1.5 * today])
    assert costs["at_0"]["UNSIZED"] == pytest.approx(today / 2.5e8 + LOST_DAYS * 0.08 / 365)
    # No depth today, a metre at half a degree, and beyond the warmer map a likelier 2 m.
    shut = 120 * 0.02 * 0.4 * 2e8 / 365
    sea = [0, 0.01 * (0.27e7 + shut), 0.015 * (0.52e7 + shut)]
    assert costs.loc["SEA", ["at_0", "at_2", "at_6"]].tolist() == pytest.approx(sea)
    pds = bank.table("marts.holding_projection where horizon_years = 1")["pd"]
    assert pds["INSURED"] == pds["NONE"] < pds["SEA"]
    rise = (1.5**0.2 - 1) * today / 2.5e8
    odds = pds / (1 - pds)
    assert odds["MOVES"] / odds["NONE"] == pytest.approx(2.718281828 ** ((2.592 + 2.002) * rise))


def test_a_home_has_one_source_for_each_hazard(bank):
    homes = bank.table("marts.mortgage_loan_hazards where hazard = 'flood'", "loan_id")
    expected = {"wet": 0.1, "own": 0.004, "regional": 0.002, "later": 0.002}
    assert homes["hazard_probability"].to_dict() == pytest.approx(expected)
    assert homes["damage"][["wet", "own"]].tolist() == pytest.approx(
        [RESIDENTIAL / 0.1 * 120_000, 12_000]
    )
    assert bank.table("marts.mortgage_hazards", "hazard")["unmeasured_loans"]["flood"] == 1
    query = "marts.mortgage_impact where behaviour = 'best_estimate' and year = 2030"
    later = bank.table(query, "hazard")["expected_damage"]
    assert later["flood"] == pytest.approx(1.5 * RESIDENTIAL * 120_000 + 2 * 0.008 * 12_000)
    assert later["coastal_flood"] == pytest.approx(0.01 * 0.6 * 300_000)


def test_the_severe_event_strikes_both_books(bank):
    losses = bank.table("marts.projection_cases where horizon_years = 1", ["case", "book"])
    losses = losses["cumulative_climate_loss"]
    assert (losses["severe_event"] > 2 * losses["central"]).all()
    depth = 2 + (0.01 - 0.005) / 0.008
    event = (0.55 + 0.2 * (depth - 2)) * 1.25e8 + 630 * 0.13 * 0.4 * 2e8 / 365
    assert bank.table("staging.borrower_hazards")["severe_cost"]["MOVES"] == pytest.approx(event)


def test_moving_the_only_site_into_the_flood_plain_raises_pd_and_lowers_cet1(bank, tmp_path):
    dry = make_bank(tmp_path, DRY)
    query = """select issuer_id, pd, cet1_ratio from marts.holding_projection
        join marts.capital_path using (scenario, horizon_years) where horizon_years = 3"""
    before, after = (rows.set_index("issuer_id") for rows in (dry.ask(query), bank.sql(query)))
    assert after["pd"]["MOVES"] > 1.02 * before["pd"]["MOVES"]
    assert after["pd"].drop("MOVES").to_dict() == before["pd"].drop("MOVES").to_dict()
    assert after["cet1_ratio"]["MOVES"] < before["cet1_ratio"]["MOVES"]


def test_template_5_and_the_report(bank):
    row = bank.table("marts.pillar3_company_hazards", "hazard").loc["flood"]
    parts = [f"{name}_exposure" for name in ("sensitive", "insensitive", "unmeasured")]
    assert row[parts].tolist() == pytest.approx([3.25e7, 0, 2.75e7])
    page = report(bank.output).read_text()
    assert "54.2% for flood" in page
    text = " ".join(page.split())
    assert "to 54.2% of the exposure to companies" in text
    event = "marts.projection_cases where book = 'all' and horizon_years = 1"
    change = bank.table(event, "case")["cet1_ratio_change"]["severe_event"]
    assert f"severe event would give <b>{1e4 * change:+,.0f} basis points</b> in 2026" in text
    assert "take 60% of the homes' flood damage as insured" in text
    # The river's maps measure three of the six homes, and two of those are wet.
    assert f"{2 * RESIDENTIAL / 3:.3%} of the value measured" in text
    assert all(f'id="hazards-{name}"' in page for name in ("map", "losses", "coverage", "sites"))
    assert "<b>NOBODY" not in page


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("protected", "protected for 75 years"),
        ("swapped", "latitude and longitude swapped"),
        ("SEA", "the rise in what its sites expect to lose"),
        ("wet", "curve JRC Europe residential"),
        ("later", "at +1 degrees"),
    ],
)
def test_explain_reproduces_the_run(bank, key, words):
    text = cli("explain", bank.folder, key).output
    assert words in " ".join(text.split())
    assert "DIFFERS" not in text
    assert "ends here" not in text


def test_geojson(bank, tmp_path):
    for _ in range(2):
        cli("export", bank.folder, "--to", path := tmp_path / "sites.geojson")
    features = json.loads(path.read_text())["features"]
    flood = {
        f["properties"]["site_id"]: f for f in features if f["properties"]["hazard"] == "flood"
    }
    assert len(features) == 2 * len(flood) == 38
    assert flood["moves"]["geometry"] == {"type": "Point", "coordinates": [5.5, 51.5]}
    assert [flood[name]["geometry"] for name in ("zero", "blank", "metres")] == [None] * 3
    path.write_text("{}")
    assert "is not an earlier export" in cli("export", bank.folder, "--to", path, status=2).output


def test_a_changed_map_is_noticed_and_read_again(tmp_path):
    bank = Mapped(tmp_path)
    bank.floods()
    bank.site("one", WET, country="NL")

    def state():
        project = library().project(bank.folder)
        return files_state(bank.folder, project.parts), files_version(project, "hazard_maps")

    assert not bank.upto("marts.site_damage")
    before = state()
    Mapped(tmp_path).map(f"maps/flood_{PERIODS[-1]}_0.tif", [[DEPTHS[-1] + 1, 0, 0]], 500)
    assert all(old != new for old, new in zip(before, state(), strict=True))
    build = make(bank.start(), "marts.site_damage")
    assert "maps/flood_500_0.tif" in build.entries["raw.hazard_maps", None].sources
    assert bank.damage()["expected_damage_share"]["one"] == pytest.approx(COMMERCIAL + 0.15 * 0.006)


def test_without_maps_nothing_of_theirs_is_built_or_read(tmp_path):
    bank = Mapped(tmp_path)
    bank.loan("A")
    bank.home("one", {"latitude": "unknown", "longitude": "5 E"})
    bank.site("one", WET)
    assert not [name for name in bank.project().steps if "site" in name or "map_" in name]
    assert bank.ask("select latitude from raw.mortgages")["latitude"].isna().all()
