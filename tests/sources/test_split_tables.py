"""One table in several files or sheets, and files that no table reads."""

import random

import pytest
from reading import records, refusal, values, warnings, workbook, zipped

KEY = "issuer_id,period_end"
DEBTS = f"{KEY},short_term_debt,long_term_debt\nA,2024-12-31,5,15\nB,2024-12-31,1,2"


def joined(reader, **files):
    content = zipped({f"{name}.csv": text for name, text in files.items()})
    return reader(content, "balance_sheets", label="accounts.zip", member="*")


def test_files_with_different_columns_are_joined_on_the_key(book):
    book.settings = '[sources.balance_sheets]\npath = "accounts-*.csv"'
    book.file("accounts-1.csv", f"{KEY},Turnover (m)\nB,31/12/2024,7\nA,31/12/2024,2000")
    book.file("accounts-2.csv", DEBTS)
    rows = book.ask(
        "select issuer_id, long_term_debt, revenue, source_file from raw.balance_sheets"
    )
    assert rows.to_numpy().tolist() == [
        ["A", 15, 2e9, "accounts-2.csv"],
        ["B", 2, 7e6, "accounts-2.csv"],
    ]


def test_any_split_by_rows_and_columns_gives_the_same_table():
    rng, names = random.Random(4), ["short_term_debt", "long_term_debt", "total_assets", "revenue"]
    rows = [[f"I{i:02}", "2024-12-31", *rng.sample(range(1, 10**6), 4)] for i in range(12)]
    for _ in range(4):
        files, order = {}, rng.sample(range(4), 4)
        for half, places in enumerate((order[:1], order[1:])):
            shuffled = rng.sample(rows, len(rows))
            for part, some in enumerate((shuffled[:5], shuffled[5:])):
                lines = [[KEY, *(names[i] for i in places)]]
                lines += [[*row[:2], *(row[2 + i] for i in places)] for row in some]
                files[f"{half}{part}"] = "\n".join(",".join(map(str, line)) for line in lines)
        assert sorted(joined(records, **files)) == rows


def test_a_join_hides_no_fault():
    found = joined(refusal, a=DEBTS, b=f"{KEY},long_term_debt,revenue\nA,2024-12-31,16,9")
    assert "b.csv, row 2, column long_term_debt: is 16.0, but 15.0 on row 2 of" in found
    found = joined(refusal, a=DEBTS, b=f"{KEY},short_term_debt,Loans\nA,2023-12-31,1,2")
    assert "b.csv, row 1, column long_term_debt: is missing" in found
    twice = f"{KEY},revenue\nA,2024-12-31,8\nA,2024-12-31,9"
    assert joined(values, a=DEBTS, b=twice)["issuer_id"].tolist() == ["A", "B", "A"]
    assert "unjoined_rows" in joined(warnings, a=DEBTS, b=f"{KEY},revenue\nA,2024-12-31,9")


def test_sheets_are_joined_by_a_pattern_and_warned_of_without_one():
    header = ["issuer_id", "exposure"]
    content = workbook(Holdings=[header, ["A", 1]], More=[header, ["B", 2]], Notes=[["Hello"]])
    assert "'More' has the same headings" in warnings(content, "holdings")["unused_sheet"]
    assert records(content, "holdings", sheet="*") == [["A", 1], ["B", 2]]
    assert "no sheet like 'X*'" in refusal(content, "holdings", sheet="X*")


@pytest.mark.parametrize(
    ("name", "content", "table"),
    [
        ("mortgage.csv", b"Amount\n1", "mortgages"),
        ("Holdings (2).csv", b"issuer_id,exposure\nA,1", "holdings"),
        ("co2.csv", b"Ticker;Year;Scope 1;Scope 2\nA;2023;1;2", "emissions"),
        ("DGS1.csv", b"observation_date,DGS1\n2025-01-02,4", "yields"),
        ("splits/A.csv", b"date,ratio\n2025-01-02,4", "splits"),
        (
            "extra.xlsx",
            workbook(Splits=[["issuer_id", "date", "ratio"], ["A", 45000, 2]]),
            "splits",
        ),
        ("ecb_eurofxref-hist.zip", b"", "fx_rates"),
        ("lunch.csv", b"day,dish\nMonday,soup", None),
        ("holdings 2.csv", b"issuer_id,exposure\n", None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_looks_meant_and_is_not_read_is_named(book, name, content, table):
    before = book.project().version("raw.scenarios")
    (book.folder / name).parent.mkdir(exist_ok=True)
    (book.folder / name).write_bytes(content)
    project = book.project()
    notes = project.inputs.read("scenarios").notes
    assert [f"[sources.{table}]" in note.detail for note in notes] == [True] * bool(table)
    assert (project.version("raw.scenarios") != before) == bool(table)
