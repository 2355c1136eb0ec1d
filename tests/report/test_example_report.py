"""The example's report, in a browser and against the warehouse."""

import base64
import gzip
import json
import re

import pytest
from report_support import altered, blocks, cells, clean_sections, switch, text, traces
from support import report, sql

from climrisk_dagster.books import library
from climrisk_dagster.files.disk import read_yaml


@pytest.fixture(scope="module")
def drawn(example_output, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    return blocks(report(example_output, path=path))


def test_the_headline_is_the_warehouses_and_the_page_answers_the_reader(show, example_output):
    page = show(example_output)
    assert " ".join(clean_sections(page)) == (
        "answer projection methods "
        "scenarios quality corporate emissions migration carbon_tax hazards mortgages record"
    )
    assert page.locator("#simulated").bounding_box()["y"] == 0

    totals = sql(
        example_output,
        "from marts.scenario_summary join marts.cet1_effect using (scenario) order by stressed_el",
    )
    worst = totals.iloc[-1]
    el, rwa = worst.stressed_el / worst.el - 1, worst.stressed_rwa / worst.rwa - 1
    assert worst.scenario == "net_zero_2050"
    assert page.input_value("#scenario") == "delayed_transition_now"
    assert text(page, "#corporate-issuers .chip").startswith("Delayed transition, the base of")
    assert "Net Zero 2050, the worst by this method" in text(page, "#corporate")
    assert text(page, "h1").startswith("Delayed transition now lowers the CET1 ratio by")
    for name, change, unit, word in (("el", el, 1e6, "million"), ("rwa", rwa, 1e9, "billion")):
        before, after = (
            f"EUR {worst[key] / unit:.2f} {word}" for key in (name, f"stressed_{name}")
        )
        assert text(page, f"#headline-{name}").endswith(f"{change:+.1%} from {before} to {after}")
    before, after = worst.cet1_ratio, worst.stressed_cet1_ratio
    assert text(page, "#headline-cet1").endswith(
        f"{100 * (after - before):+.2f} points from {before:.2%} to {after:.2%}"
    )
    assessed = worst.assessed_exposure / worst.exposure
    assert worst.unassessed_exposure == 9e8  # the government bond
    assert f"assessed {assessed:.1%} " in text(page, "#headline-assessed")
    assert [(row[1], row[3], row[5]) for row in cells(page, "by-scenario")[1:]] == [
        (f"{row.stressed_el:,.0f}", f"{row.stressed_rwa:,.0f}", f"{row.stressed_cet1_ratio:.2%}")
        for row in totals[::-1].itertuples()
    ]

    issuers = sql(example_output, "select *, stressed_el - el as rise from marts.issuer_summary")

    def top(scenario, column):
        return issuers[issuers["scenario"] == scenario].nlargest(12, column)

    drivers = top(worst.scenario, "rise")[:3]
    part = drivers["rise"].sum() / (worst.stressed_el - worst.el)
    assert text(page, "#drivers").endswith(
        "{}, {} and {} alone make up {:.1%}.".format(*drivers["name"], part)
    )

    for scenario, colour in (("net_zero_2050", "#0072b2"), ("delayed_transition", "#d55e00")):
        switch(page, scenario)
        assert [(row[0], *row[5:8]) for row in cells(page, "corporate-issuers")] == [
            (
                row.issuer_id,
                f"{row.mean_base_pd:.3%}",
                f"{row.mean_stressed_pd:.3%}",
                f"{row.rise:,.0f}",
            )
            for row in top(scenario, "rise").itertuples()
        ]
        rises = issuers[issuers["scenario"] == scenario].groupby("sector")["rise"].sum()
        priced = traces(page, "corporate-sector_el")[0]
        assert priced["x"] == pytest.approx(sorted(rises, reverse=True), abs=1e-3)
        assert set(priced["marker"]["color"]) == {colour}
        lines = [trace["line"] for trace in traces(page, "scenarios-price")]
        assert max(lines, key=lambda line: line["width"])["color"] == colour

    heading = page.locator("#corporate-issuers th", has_text="Exposure")
    heading.click()
    largest = top("delayed_transition", "exposure")
    assert [row[0] for row in cells(page, "corporate-issuers")] == list(largest["issuer_id"])
    heading.click()
    assert cells(page, "corporate-issuers")[0][4] == f"{issuers['exposure'].min():,.0f}"
    page.fill("#corporate-issuers input", drivers["name"].iloc[0].upper())
    assert [row[0] for row in cells(page, "corporate-issuers")] == [drivers["issuer_id"].iloc[0]]

    switch(page, "low_demand")  # it has no GDP path
    assert "no result" in text(page, "#migration-tail .empty")
    switch(page, "ndcs")
    page.select_option("#migration-tail select", "Default and migration")
    simulated = sql(
        example_output,
        """select expected_loss, value_at_risk, expected_shortfall from marts.loss_simulation
        where level = 'portfolio' and scenario = 'ndcs' and copula = 'gaussian'
            and loss_type = 'default_and_migration'""",
    )
    assert traces(page, "migration-tail")[0]["x"] == pytest.approx(list(simulated.iloc[0]))

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 700, "height": 900})
    edges = "all => Math.max(...all.map(each => each.getBoundingClientRect().right))"
    assert page.eval_on_selector_all(".main-svg, table", edges) <= 701


def test_the_answer_says_what_its_figures_leave_out(example_output):
    page = " ".join((example_output / "report.html").read_text(encoding="utf-8").split())
    held = sql(example_output, "from marts.corporate_capital where scenario = 'ndcs'")
    assessed = held[held["base_pd"].notna()]
    floored = assessed.query("base_pd == 0.0005")["exposure"].sum() / assessed["exposure"].sum()
    assert f"{floored:.1%} of the assessed exposure starts from the PD floor of 0.05%" in page
    defaulted = assessed.query("base_pd == 1")["el"].sum() / assessed["el"].sum()
    assert f"make up {defaulted:.1%} of EL before stress" in page
    unrated = held[held["rating"].isna() | (held["base_pd"] == 1) | held["base_pd"].isna()]
    left_out = unrated["exposure"].sum() / held["exposure"].sum()
    assert f"leaves out {len(unrated)} holdings, with {left_out:.1%} of the exposure" in page
    assert "no place in this ranking: Fragmented World, Low demand." in page


def test_every_chart_and_table_has_rows(drawn):
    declared = {
        f"{file.stem}-{key}"
        for file in library().report.files("*.yml")
        for key in read_yaml(file)["blocks"]
    }
    assert declared - drawn.keys() == {
        "answer-loss_path",
        "answer-loss_range",
        "corporate-calibrated",
        "record-left_out",
    }


def test_issuers_in_are_those_excluded_and_those_assessed(drawn, example_output):
    given, *parts = drawn["quality-issuers"]["data"]["y"]
    assert given == sum(parts) == len(sql(example_output, "from raw.issuers"))
    exposure = sql(example_output, "from marts.scenario_summary")["exposure"][0]
    assert sum(drawn["quality-exposure"]["data"]["y"]) == pytest.approx(exposure)


def test_the_loss_curve_passes_through_the_stored_capital(drawn, example_output):
    curve = drawn["migration-loss_curve"]["data"]
    points = zip(curve["series"], curve["x"], curve["y"], strict=True)
    stored = sql(
        example_output,
        """select scenario, arg_min(expected_loss + economic_capital, year) as loss
        from marts.economic_capital where model = 'one_factor' and portfolio = 'holdings'
        group by all""",
    )
    assert {key: loss for key, years, loss in points if years == 1000} == pytest.approx(
        dict(stored.to_numpy()), rel=1e-9
    )


def test_100_000_issuers_fit_in_10_mb(show, example_output, tmp_path):
    noise = "(0.5 + hash(i, {}) % 1000000 / 1e6)".format
    many = f"""select own.* replace (
            'ISSUER' || i as issuer_id, 'Simulated ' || md5(i::varchar)[:12] as name,
            exposure * {noise(1)} as exposure, mean_base_pd * {noise(2)} as mean_base_pd,
            mean_stressed_pd * {noise(2)} as mean_stressed_pd,
            el + (stressed_el - el) * {noise("scenario")} as stressed_el,
            el + (stressed_el_unpriced - el) * {noise("scenario, 3")} as stressed_el_unpriced
        ) from range(100000) as copies(i)
        join (select *, row_number() over (order by issuer_id) - 1 as n from own) as own
            on n = i % (select count(*) from own)"""
    excluded = """select own.* replace (record_id || i as record_id)
        from own, range(1000) as copies(i)"""
    queries = {"marts.issuer_summary": many, "marts.exclusions": excluded}
    page = show(altered(example_output, tmp_path / "large", queries))
    content = (tmp_path / "report.html").read_bytes()
    assert len(content) < 10_000_000
    packed = re.search(rb'id="long-table">([^<]*)', content)[1]
    held = json.loads(gzip.decompress(base64.b64decode(packed)))["data"]["issuer_id"]
    assert len(set(held)) == 100_000
    assert "Showing 12 of 100,000." in text(page, "#corporate-issuers .count")
    assert "holds the first 2,000 of" in text(page, "#quality-records .count")
    switch(page, "ndcs")
    page.fill("#corporate-issuers input", held[-1])
    assert held[-1] in [row[0] for row in cells(page, "corporate-issuers")]
    rows_by_table = page.eval_on_selector_all("table", "all => all.map(each => each.rows.length)")
    assert max(rows_by_table) <= 26, "a heading, and at most 25 rows"
