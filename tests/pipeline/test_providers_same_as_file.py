"""Each provider gives the results of the same data saved as a file.

IIASA's provider has its comparisons in ``test_iiasa_same_as_file.py``.
"""

import sqlite3
from contextlib import closing

import duckdb
import fake_services as fake
import numpy as np
import pandas as pd
import pytest
import requests
from fake_yahoo import FakeYahoo
from provider_support import PRESET, assert_same, network, results
from support import CLOSES, DAYS, SHARES, TODAY, Book

from climrisk_dagster.books.migration import example

START = "2022-01-01"
END = "2026-01-09"  # after as_of, so that a provider can be caught using later days
SWING = 0.1


def pair(folder):
    """Two equal books: one to pull an input, and one to have it saved."""
    books = [Book(folder / name, lean=True) for name in ("pulled", "saved")]
    for book in books:
        book.settings = PRESET
        book.folder.mkdir()
    return books


@pytest.fixture
def services(server):
    """The settings that reach the simulated services."""
    return network(fake.install(server, START, END, swing=SWING))


def download(server, path, **query):
    reply = requests.get(server.url + path, query, timeout=30)
    reply.raise_for_status()
    return reply.content


def save_treasury(book, server):
    for year in (2024, 2025, 2026):
        content = download(server, fake.TREASURY, field_tdr_date_value=year)
        book.file(f"treasury/{year}.csv", content.decode())
    book.settings += '[sources.yields]\npath = "treasury/*.csv"\n'


def save_fred(book, server):
    book.file("yields.csv", download(server, fake.FRED).decode())


def save_ecb_yields(book, _server):
    for day in pd.bdate_range(START, END):
        book.add("yields", currency="EUR", date=day.date(), yield_pct=fake.swung(2.0, day, SWING))


@pytest.mark.parametrize(
    ("provider", "save"),
    [("treasury", save_treasury), ("fred", save_fred), ("ecb", save_ecb_yields)],
)
def test_yields(tmp_path, server, services, provider, save):
    pulled, saved = pair(tmp_path)
    for book in (pulled, saved):
        del book.tables["yields"]
    pulled.settings += f'[sources.yields]\nprovider = "{provider}"\n{services}'
    save(saved, server)
    tables = ["staging.risk_free_rates"]
    assert_same(results(pulled, *tables), results(saved, *tables))


def test_the_ecbs_exchange_rates(tmp_path, server, services):
    pulled, saved = pair(tmp_path)
    for book in (pulled, saved):
        book.tables = {}
        book.add("corporate_loans", holding_id="A", issuer_id="A", exposure=1e6, currency="GBP")
    pulled.settings += f'[sources.fx_rates]\nprovider = "ecb"\n{services}'
    (saved.folder / "rates.zip").write_bytes(download(server, fake.ECB_RATES))
    saved.settings += '[sources.fx_rates]\npath = "rates.zip"\n'
    tables = ["staging.exchange_rates", "staging.spot_rates", "staging.corporate_loans"]
    assert_same(results(pulled, *tables), results(saved, *tables))


def save_world_bank(book, _server):
    for year in range(1980, 2026):
        book.add("gdp", year=year, gdp=fake.world_gdp(year))


def save_noaa(book, server):
    book.file("temperature.csv", download(server, fake.NOAA).decode())


@pytest.mark.parametrize(
    ("provider", "table", "save"),
    [("worldbank", "gdp", save_world_bank), ("noaa", "temperature", save_noaa)],
)
def test_the_credit_cycles_drivers(tmp_path, server, services, provider, table, save):
    pulled, saved = pair(tmp_path)
    inputs = example.tables()
    del inputs[table]
    for book in (pulled, saved):
        book.tables = {name: rows.to_dict("records") for name, rows in inputs.items()}
    pulled.settings += f'[sources.{table}]\nprovider = "{provider}"\n{services}'
    save(saved, server)
    tables = ["marts.cycle_drivers", "marts.cycle_regressions"]
    assert_same(results(pulled, *tables), results(saved, *tables))


def test_yahoo(tmp_path, server):
    """One firm is listed plainly, one splits its shares, and one is quoted in pence."""
    split_day = DAYS[100]
    listings = {
        "PLAIN": {"closes": CLOSES, "currency": "EUR"},
        "SPLIT": {
            "closes": np.where(split_day <= DAYS, CLOSES / 4, CLOSES),
            "currency": "EUR",
            "splits": {split_day: 4},
        },
        "PENCE.L": {"closes": CLOSES * 85, "currency": "GBp"},
    }
    counts = {ticker: {DAYS[0]: SHARES, TODAY: SHARES} for ticker in listings}
    counts["SPLIT"][TODAY] *= 4
    sheets = {TODAY: {"short_term_debt": 20e9, "long_term_debt": 80e9, "revenue": 50e9}}
    yahoo = FakeYahoo(server)
    pulled, saved = pair(tmp_path)
    saved.tables = {"yields": saved.tables["yields"]}
    for ticker, listing in listings.items():
        accounts = {"shares": counts[ticker], "sheets": sheets, "financialCurrency": "EUR"}
        yahoo.add(ticker, dates=DAYS, **accounts, **listing)
        saved.issuer(
            ticker,
            closes=listing["closes"],
            counts=counts[ticker].items(),
            name=f"{ticker} (simulated)",
            sector="Industrials",
            country="United States",
            quote_currency=listing["currency"],
        )
    saved.add("splits", issuer_id="SPLIT", date=split_day, ratio=4)
    for day in DAYS:
        saved.add("fx_rates", currency="GBP", date=day, per_eur=0.85)
    own = ("yields", "fx_rates", "holdings", "emissions")
    pulled.tables = {name: saved.tables[name] for name in own}
    pulled.tables["issuers"] = [{"ticker": ticker} for ticker in listings]
    pulled.settings += '[sources.prices]\nprovider = "yahoo"\n' + network({"yahoo": server.url})

    tables = ["staging.market_caps", "staging.debt", "staging.fit_inputs"]
    expected = results(saved, *tables)
    assert set(expected.tables["staging.fit_inputs"]["issuer_id"]) == set(listings)
    assert_same(results(pulled, *tables), expected)


# With what a typed source could spoil: an id with a leading zero, a blank, a date and fractions.
LOANS = pd.DataFrame(
    {
        "holding_id": ["007", "008", "009"],
        "issuer_id": ["0042", "0042", "Müller"],
        "sector": ["C23.51", "C23.51", "D35.11"],
        "exposure": [1_234_567.125, 2e6, 3e6],
        "pd": [0.012, 0.012, 0.003],
        "lgd": [0.4, None, 0.125],
        "maturity": pd.to_datetime(["2030-06-30", "2028-01-02", "2027-12-31"]).date,
    }
)


def from_url(book, server, _monkeypatch):
    server.routes["/loans.csv"] = LOANS.to_csv(index=False)
    return f'url = "{server.url}/loans.csv"\n'


def from_duckdb(book, _server, _monkeypatch):
    with duckdb.connect(book.folder / "bank.duckdb") as db:
        db.from_df(LOANS).create("loans")
    return 'connection = "bank.duckdb"\nquery = "loans"\n'


def from_sqlalchemy(book, _server, monkeypatch):
    with closing(sqlite3.connect(book.folder / "bank.db")) as db:
        LOANS.astype({"maturity": "str"}).to_sql("loans", db, index=False)
    monkeypatch.setenv("BANK_DATABASE", f"sqlite:///{book.folder}/bank.db")
    return 'connection = "${BANK_DATABASE}"\nquery = "loans"\n'


@pytest.mark.parametrize("source", [from_url, from_duckdb, from_sqlalchemy])
def test_a_url_or_a_database(tmp_path, server, monkeypatch, source):
    pulled, saved = pair(tmp_path)
    pulled.tables = {}
    pulled.settings += "[sources.corporate_loans]\n" + source(pulled, server, monkeypatch)
    saved.tables = {"corporate_loans": LOANS.to_dict("records")}
    tables = ["staging.corporate_loans"]
    assert_same(results(pulled, *tables), results(saved, *tables))
