"""Headings, numbers, dates, units and remarks: what is read, and what is too unclear to read."""

import datetime as dt

import pandas as pd
import pytest
from pydantic import ValidationError
from reading import read, records, refusal, values, workbook


def exposures(*cells, delimiter="\t"):
    return "\n".join(
        delimiter.join(row) for row in [("issuer_id", "exposure"), *(("A", c) for c in cells)]
    )


def dated(*cells, delimiter=","):
    rows = [("issuer_id", "date", "close"), *(("A", f'"{cell}"', "1") for cell in cells)]
    return "\n".join(map(delimiter.join, rows))


def reasons(*args, **source):
    return [note.reason for note in read(*args, **source).notes]


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1.234", "2"], [1.234, 2]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["0,123", "1,234"], [0.123, 1.234]),
        (["12,34,567.5", "1 234", "1\u2019234.5"], [1234567.5, 1234, 1234.5]),
        (["(5)", "5-", "\u22125", "-$5", "$(5)", "($5)", "(5 USD)", "+5"], [-5] * 7 + [5]),
        (["1,5E+03", ",5", "\uff11\uff12"], [1500, 0.5, 12]),
    ],
)
def test_numbers(cells, numbers):
    assert values(exposures(*cells), "holdings")["exposure"].tolist() == numbers


@pytest.mark.parametrize(
    "cell",
    ["1,2,3", "12 34", "1.2.3", "--5", "(5", "-(5)", "5%", "5m", "1e999", "0x1F", "1_0", "$"],
)
def test_what_is_not_a_number(cell):
    assert f"row 3, column exposure: {cell!r} is not a" in refusal(
        exposures("1.5", cell), "holdings"
    )


def test_a_mark_is_the_columns_and_never_a_cells():
    assert "row 4, column exposure: '3.5' is not a" in refusal(
        exposures("1,5", "2,5", "3.5"), "holdings"
    )
    unclear = exposures("1,234", "7")
    assert "row 2, column exposure: '1,234' is not clearly" in refusal(unclear, "holdings")
    assert records(unclear, "holdings", decimal=".")[0] == ["A", 1234]
    assert records(unclear, "holdings", decimal=",")[0] == ["A", 1.234]
    assert records("issuer_id;exposure;lgd\nA;1.500;0,4", "holdings") == [["A", 1500, 0.4]]
    assert "not clearly" in refusal("issuer_id|exposure|lgd|elbe\nA|1.500|0,4|0.4", "holdings")


def test_a_workbooks_stored_numbers_keep_their_point_beside_typed_commas():
    content = workbook(S=[["issuer_id", "exposure"], ["A", 1.234], ["B", "1.234,5"]])
    assert records(content, "holdings") == [["A", 1.234], ["B", 1234.5]]


def test_a_currency_sign_must_agree_with_the_currency():
    text = "issuer_id,exposure,currency\nA,$5,CAD\nB,€5,USD"
    assert refusal(text, "holdings").startswith(
        "holdings.csv, row 3, column exposure: '€5' is not in"
    )
    assert "one of several currencies" in refusal(exposures("$5", "€5"), "holdings")
    assert reasons(exposures("$5"), "holdings") == ["currency_sign"]
    assert reasons(exposures("$5"), "holdings", constants={"currency": "USD"}) == []
    assert "not in its row's" in refusal("issuer_id,exposure (USD),ccy\nA,5,EUR", "holdings")


@pytest.mark.parametrize(
    "cells",
    [
        ["4/3/2024", "31/12/2024"],
        ["3/4/24", "12/31/24 5:30 PM"],
        ["4 März 2024", "31 déc. 2024"],
        ["Mon, March 4th, 2024", "31DEC2024"],
        ["45355", "45657.75"],
        ["04MAR2024:00:00:00", "2024-12-31 16:00 EST"],
        ["20240304.0", "20241231.0"],
        ["2024-03-04", "31/12/2024", "1/12/2024"],
    ],
)
def test_dates(cells):
    assert [row[1] for row in records(dated(*cells))][:2] == ["2024-03-04", "2024-12-31"]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["01/02/2024", "03/03/2024"], "row 2, column date: '01/02/2024' is not clearly one date"),
        (["01.02.2024"], "set date_format"),
        (["13/01/2024", "14/01/2024", "01/15/2024"], "row 4, column date: '01/15/2024' is not a"),
        (["24/03/15", "24/03/18"], "not clearly one date"),
        (["2024-04-03", "13/03/2024"], "not clearly one date"),
        (["30/02/2024"], "is not a date"),
        (["19786"], "is not a date"),
        (["2024"], "is not a date"),
    ],
)
def test_unclear_dates(cells, message):
    assert message in refusal(dated(*cells))


def test_what_else_settles_a_date_order():
    assert records(dated("01/02/2024"), date_format="%m/%d/%Y")[0][1] == "2024-01-02"
    assert records(dated("01.02.2024", delimiter=";"))[0][1] == "2024-02-01"
    text = "period_start,period_end,from,to,count\n01/07/2024,31/12/2024,A,B,1"
    assert records(text, "transitions")[0][0] == "2024-07-01"


def test_a_period_stands_for_its_last_day():
    text = "date,gdp\n2023,1\n2024Q1,1\n2024-05,1\nFeb 2024,1"
    days = ["2023-12-31", "2024-03-31", "2024-05-31", "2024-02-29"]
    assert [row[0] for row in records(text, "gdp")] == days


def test_synonyms_and_the_mapping():
    assert records("Counterparty,EAD,CCY\nA,1,USD", "holdings") == [["A", 1, "USD"]]
    assert records("issuer_id,Ticker,EAD,exposure\nA,T,1,2", "holdings") == [["A", 2]]
    two = "issuer,EAD,Amount,lgd\nA,1,2,0.5"
    assert "may be 'EAD' or 'Amount'. Set columns = { exposure" in refusal(two, "holdings")
    assert records(two, "holdings", columns={"exposure": "amount", "lgd": ""}) == [["A", 2]]
    assert "has no heading 'Size'" in refusal(two, "holdings", columns={"exposure": "Size"})
    assert "Did you mean 'exposure'?" in refusal(two, "holdings", columns={"exposur": "EAD"})
    assert "column close: is missing" in refusal("issuer_id,date,Adj Close\nA,2024-01-02,1")


def test_constants_rows_and_missing():
    text = "issuer_id,exposure,Desk\nA,1,Loans\nB,2,Bonds\nC,-999.0,loans"
    source = {"constants": {"lgd": 0.25}, "rows": {"desk": "Loans"}, "missing": [-999]}
    frame = values(text, "holdings", **source)[["issuer_id", "exposure", "lgd"]].fillna(0)
    assert frame.to_numpy().tolist() == [["A", 1, 0.25], ["C", 0, 0.25]]
    assert "Found: Loans, Bonds" in refusal(text, "holdings", rows={"Desk": "FX"})
    assert "has a constant too" in refusal(text, "holdings", constants={"exposure": 1})


def test_scales():
    text = "issuer_id,exposure,maturity_years\nA,1.1,3"
    assert records(text, "holdings", scale=1e6) == [["A", 1_100_000, 3]]
    assert records("issuer_id,Exposure (EUR m),LGD %\nA,1.1,7", "holdings") == [["A", 1.1e6, 0.07]]
    assert records("issuer_id,exposure (m)\nA,2", "holdings", scale=1e6) == [["A", 2e6]]
    text = "issuer_id,year,Scope 1 (ktCO2e),scope2\nA,2024,1.5,2"
    assert records(text, "emissions") == [["A", 2024, 1500, 2]]
    assert records(text, "emissions", scale=1000) == [["A", 2024, 1500, 2000]]
    assert "scope1: is missing" in refusal(text.replace("ktCO2e", "MT"), "emissions")
    tape = "loan_id,outstanding,collateral_value,pd,age\nL,90,120,0.4,30\nM,1,1,2%,30"
    assert records(tape, "mortgages", scale=1000)[0] == ["L", 90_000, 120_000, 0.4, 30]
    assert [row[3] for row in records(tape, "mortgages", scale={"pd": 0.01})] == [0.004, 0.02]
    sectors = "sector,debt_exposure,leverage,maturity_years,emissions\nC,1,0.5,1,1"
    assert "both money and tonnes" in refusal(sectors, "sectors", scale=1000)
    with pytest.raises(ValidationError, match="power of ten"):
        read(tape, "mortgages", scale=1024)


@pytest.mark.parametrize("title", ["All amounts in thousands", "Exposures, EUR m", "Book (€'000)"])
def test_a_title_that_states_a_scale_must_be_answered(title):
    text = f'"{title}"\nissuer_id,exposure\nA,2'
    assert "Set scale under [sources.holdings]" in refusal(text, "holdings")
    assert records(text, "holdings", scale=1) == [["A", 2]]


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ("\nSource: us, and others,", []),
        ("-----,-----\nissuer_id,exposure\n# the end", []),
        ("```", []),
        ("Total,3", ["skipped_row"]),
        ("\nAsk the risk desk,", ["skipped_row"]),
        ("# C,5", ["skipped_row"]),
    ],
)
def test_remarks_are_skipped_and_doubtful_ones_named(rows, warned):
    text = f"issuer_id,exposure\n#1,1\nB,2\n{rows}"
    assert records(text, "holdings") == [["#1", 1], ["B", 2]]
    assert reasons(text, "holdings") == warned


def test_a_record_is_not_taken_for_a_remark():
    text = "issuer_id,exposure\nA,1\n"
    assert values(text + "Acme Holdings,", "holdings")["issuer_id"].tolist() == [
        "A",
        "Acme Holdings",
    ]
    assert "row 3: has 1 cells" in refusal(text + "B", "holdings")
    assert "is a total of other rows" in refusal(text + "Subtotal,1\nB,2", "holdings")


def test_all_of_a_files_faults_are_listed_at_once():
    found = refusal(
        'issuer_id,period_end,st_debt\n"A\nB",2024-01-02,x\n\nC,1\nD,then,1', "balance_sheets"
    )
    assert [
        line.split(":")[0].removeprefix("balance_sheets.csv, ") for line in found.split("\n")
    ] == [
        "row 1, column long_term_debt",
        "row 2, column short_term_debt",
        "row 4",
        "row 5, column period_end",
    ]


def test_a_code_page_is_assumed_aloud_or_asked_for():
    reading = read("issuer_id,exposure\nNestlé,1".encode("cp1252"), "holdings")
    assert reading.frame["issuer_id"][0] == "Nestlé"
    assert "cp1252, which spells 'Nestlé'" in reading.notes[0].detail
    for name, encoding in (
        ("Газпром", "cp1251"),
        ("トヨタ", "cp932"),
        ("中国石油", "gbk"),
        ("Spółka", "cp1250"),
        ("Müller", "mac_roman"),
    ):
        content = f"issuer_id,exposure\n{name},1".encode(encoding)
        assert "row 2: is not utf-8 text. Save it as UTF-8, or set encoding" in refusal(
            content, "holdings"
        )
        assert records(content, "holdings", encoding=encoding) == [[name, 1]]
    mixed = "issuer_id,exposure\né,1\n".encode() + b"\xe9,1"
    assert "row 3: is not utf-8" in refusal(mixed, "holdings")


def test_how_a_file_was_read():
    content = "Book\n\nTicker;Datum;Price\nA;13/02/2024;1,5\n".encode("utf-16")
    assert read(content).how == {
        "encoding": "utf-16",
        "delimiter": "semicolon",
        "reader": "careful",
        "header row": "3",
        "columns": "issuer_id from 'Ticker', date from 'Datum', close from 'Price'",
        "dates": "date day first",
        "numbers": "decimal comma",
    }
    assert read(content).frame["date"][0].date() == dt.date(2024, 2, 13)


def test_a_spreadsheets_marks_on_identifiers_and_figures():
    assert records('issuer_id,exposure\n="007",1', "holdings") == [["007", 1]]
    assert reasons("issuer_id,exposure\n1.23457E+11,1", "holdings") == ["rounded_id"]
    assert reasons("issuer_id,exposure,\nA,1,000\nB,2,", "holdings") == ["unused_column"]
    assert records("issuer_id,year,scope1,scope2\nA,FY2023,1,2", "emissions") == [["A", 2023, 1, 2]]


def test_gdp_may_be_in_any_unit():
    assert records("GDP in billions\nYear,GDP\n2020,1.5", "gdp") == [["2020-12-31", 1.5]]


@pytest.mark.parametrize(
    "words",
    [
        *("Amounts in 000s", "Figures in '000", "x € 1.000", "in 1,000 EUR", "k€", "in T€"),
        *("2024 thousands", "en milliers d'euros", "US dollar millions", "in mln", "in bn"),
    ],
)
def test_a_scale_is_noticed_wherever_it_is_stated(words):
    for text in (f"{words}\nissuer_id;exposure\nA;2", f"issuer_id;exposure\nA;2\n\nNote: {words}"):
        assert "Set scale under [sources.holdings]" in refusal(text, "holdings")
        assert records(text, "holdings", scale=1000) == [["A", 2000]]


@pytest.mark.parametrize("title", ["Over 1,000 loans", "Above EUR 5 million", "KT and BN", "2000s"])
def test_a_title_may_hold_a_figure(title):
    assert records(f"{title}\nissuer_id;exposure\nA;2", "holdings") == [["A", 2]]


@pytest.mark.parametrize(
    ("heading", "exposure"),
    [("exposure_eur", 2), ("EAD in thousands", 2e3), ("EAD (TEUR)", 2e3), ("Amount, EUR m", 2e6)],
)
def test_a_heading_may_end_in_its_unit(heading, exposure):
    text = f"issuer_id;{heading};ccy\nA;2;EUR"
    for source in ({}, {"columns": {"exposure": heading}}):
        assert records(text, "holdings", **source) == [["A", exposure, "EUR"]]


def test_the_unit_in_a_heading_is_never_lost():
    for heading in ("Exposure ($)", "Exposure £"):
        assert "not in its row's" in refusal(f"issuer_id,{heading},ccy\nA,5,EUR", "holdings")
    assert "close: is missing" in refusal("issuer_id,date,Close (GBp)\nA,2024-01-02,500")

    def mapped(read, column, heading, **source):
        text = f"issuer_id,ead,{heading}\nA,1,18"
        return read(text, "holdings", columns={column: heading}, **source)

    assert mapped(records, "exposure", "EAD 12 M") == [["A", 18]]
    assert "says 'Millions' in its header" in mapped(refusal, "exposure", "Millions drawn")
    assert "is in months" in mapped(refusal, "maturity_years", "term_months")
    assert "unknown_unit" in mapped(reasons, "exposure", "Drawn (lakh)")
    assert "unknown_unit" not in mapped(reasons, "exposure", "Drawn (lakh)", scale=1e5)


def test_a_point_that_may_part_thousands_is_named():
    assert reasons(exposures("250.000", "500"), "holdings") == ["assumed_decimal"]
    assert reasons(exposures("250.000", "0.5"), "holdings") == []
    assert reasons(exposures("250.000"), "holdings", decimal=".") == []


@pytest.mark.parametrize("label", ["Total portfolio", "Portfolio total", "Gesamtergebnis", "Total"])
def test_a_total_is_never_a_loan(label):
    header, loans = "loan_id,outstanding,collateral_value\n", "TOTAL-1,1,2\nB,2,4\n"
    total = f"{label},3,6\n"
    assert values(header + loans + total, "mortgages")["outstanding"].sum() == 3
    found = refusal(header + total + loans, "mortgages")
    assert f"row 2, column loan_id: {label!r} is a total" in found


def test_a_company_is_not_a_total():
    assert len(values("issuer_id,exposure\nA,1\nB,2\nTotal SE,3", "holdings")) == 3


def test_a_cells_format_counts_as_it_shows():
    def book(*currencies, **formats):
        rows = zip("AB", (5, 6), (0.5, 0.5), currencies or (None, None), strict=True)
        return workbook(formats, S=[["issuer_id", "exposure", "lgd", "currency"], *rows])

    assert [row[2] for row in records(book(C2='0.0"%"', C3="0%"), "holdings")] == [0.005, 0.5]
    mixed = {"B2": '_("$"* #,##0_)', "B3": "#,##0 [$€-407]"}
    assert "one of several currencies" in refusal(book(**mixed), "holdings")
    assert [row[1] for row in records(book("GBP", "GBP", **mixed), "holdings")] == [5, 6]
    assert reasons(book(B2="[$$-409]0", C2="[$€-407]0.0"), "holdings") == ["currency_sign"]


def test_a_currency_format_over_a_whole_sheet_changes_no_identifier_or_heading():
    formats = dict.fromkeys(("A1", "B1", "A2", "B2"), '"$"#,##0')
    content = workbook(formats, S=[["issuer_id", "exposure"], [1007, 5]])
    assert records(content, "holdings") == [["1007", 5]]
    content = workbook(formats, S=[["Date", 7203], ["2025-01-31", 5]])
    assert values(content, "prices")[["issuer_id", "close"]].to_numpy().tolist() == [["7203", 5]]


def test_an_identifier_stored_as_a_float_keeps_its_digits():
    content = pd.DataFrame({"issuer_id": [7.0, 12345678901.0], "exposure": 1}).to_parquet()
    assert records(content, "holdings") == [["7", 1], ["12345678901", 1]]


def test_other_programs_marks_for_no_value():
    assert values(exposures("1", "\\N", "#NV"), "holdings")["exposure"].count() == 1
    assert "is a spreadsheet error" in refusal("issuer_id,exposure\n#BEZUG!,1", "holdings")
    assert "row 2: has NUL characters" in refusal("issuer_id,exposure\nA\0,1", "holdings")
