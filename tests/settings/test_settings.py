import datetime as dt

import pytest

from climrisk_dagster.errors import InputError
from climrisk_dagster.settings import load_settings


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", **options):
        (tmp_path / "climrisk.toml").write_text(text, encoding=encoding)
        return load_settings(tmp_path, **options)

    return load


def test_no_file_gives_the_defaults(tmp_path):
    settings = load_settings(tmp_path)
    assert (settings.currency, settings.preset) == ("EUR", "standard")
    assert (settings.merton.returns, settings.climate.jump_weights) == ("log", "poisson")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_values_are_read(load, encoding):
    settings = load("as_of = 2013-02-28\n[capital]\ndefault_lgd = 0.4", encoding)
    assert (settings.as_of, settings.capital.default_lgd) == (dt.date(2013, 2, 28), 0.4)


def test_a_given_date_wins_over_the_files(load):
    assert load("as_of = 2013-02-28", as_of=dt.date(2020, 1, 2)).as_of == dt.date(2020, 1, 2)


def test_the_paper_preset_yields_to_explicit_settings(load):
    settings = load('preset = "paper"\n[merton]\nreturns = "log"')
    merton = settings.merton
    assert (merton.window, merton.tolerance, merton.returns) == ("fiscal_year", 1e-5, "log")
    assert settings.climate.jump_weights == "paper"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('curency = "USD"', "unknown key 'curency'. Did you mean 'currency'?"),
        ("[sources.price]", "Did you mean 'prices'?"),
        ("[capital]\npd_flor = 0", "capital: unknown key 'pd_flor'. Did you mean 'pd_floor'?"),
        ("currency = USD", "Write text in quotes"),
        ('currency = "usd"', "Use three capitals"),
        ("as_of = 20130228", "Write it as YYYY-MM-DD"),
        ('preset = "papers"', "'standard', 'calibrated', 'prudent' or 'paper'"),
        ("[capital]\ndefault_lgd = 45", "capital.default_lgd is 45"),
        ("[merton]\ntrading_days = true", "merton.trading_days is True"),
        ("[scenarios]\nend_year = 2020", "end_year is not after start_year"),
        ("[bank]\ncet1 = 100", "Set both, or neither"),
        ('[sources.prices]\ndate_format = "DD/MM/YYYY"', "does not spell a date"),
        ('[sources.prices]\npath = "C:\\Users\\prices.csv"', "forward slashes"),
        ('[sources.prices]\npath = "data\\prices.csv"', "forward slashes"),
    ],
)
def test_a_fault_names_the_file_and_the_cure(load, text, message):
    with pytest.raises(InputError, match=r"climrisk\.toml") as error:
        load(text)
    assert message in str(error.value)


def test_a_file_saved_with_a_txt_ending_is_not_passed_over(tmp_path):
    (tmp_path / "climrisk.toml.txt").touch()
    with pytest.raises(InputError, match="Rename it"):
        load_settings(tmp_path)
