"""Simulated replies of the US Treasury, FRED, the ECB, the World Bank, NOAA and IIASA."""

import base64
import importlib.util
import io
import json
import math
import zipfile

import pandas as pd
import pytest
from loopback import Reply

TREASURY = "/treasury/resource-center/data-chart-center/interest-rates/daily-treasury-rates.csv/"
FRED = "/fred/graph/fredgraph.csv"
ECB_YIELDS = "/ecb/service/data/YC/B.U2.EUR.4F.G_N_A.SV_C_YM.SR_1Y"
ECB_RATES = "/ecb/stats/eurofxref/eurofxref-hist.zip"
WORLDBANK = "/worldbank/v2/country/"
NOAA = (
    "/noaa/access/monitoring/climate-at-a-glance/global/time-series/globe/tavg/land_ocean/1/0/1850-"
)
INDICATOR = "NY.GDP.MKTP.PP.KD"
IIASA_VALUES = "/db/runs/bulk/ts"
IAMC_COLUMNS = ["model", "scenario", "region", "variable", "unit", "year", "value"]
_IIASA_TOKEN = ".".join(
    base64.urlsafe_b64encode(part).decode().rstrip("=")
    for part in (b'{"alg":"HS256"}', b'{"exp":9999999999}', b"simulated")
)

needs_pyam = pytest.mark.skipif(
    not importlib.util.find_spec("pyam"), reason="climrisk[iiasa] is not installed"
)


def install(server, start, end, *, yield_pct=2.0, per_eur=None, swing=0, publishers=None):
    """Serve all but IIASA, and return the table ``[network.mirrors]``.

    Yields and exchange rates are given on the weekdays from ``start`` to ``end``, which must reach
    as_of. They move from day to day by up to the fraction ``swing``. The Treasury's years are
    whole, and GDP and temperature begin in 1980. With ``publishers``, real downloads stand in for
    all but the ECB's yields.
    """
    days = pd.bdate_range(start, end)
    years = range(1980, pd.Timestamp(end).year)
    months = pd.date_range("1980-01-01", end, freq="ME")

    def yield_on(day):
        return swung(yield_pct, day, swing)

    server.routes |= {
        TREASURY: lambda call: _treasury(int(call.query["field_tdr_date_value"]), end, yield_on),
        FRED: lines("observation_date,DGS1", *(f"{day:%Y-%m-%d},{yield_on(day)}" for day in days)),
        ECB_YIELDS: lambda call: _ecb_yields(days[days >= call.query["startPeriod"]], yield_on),
        ECB_RATES: _ecb_rates(days, {"USD": 1.1} | (per_eur or {"GBP": 0.85}), swing),
        WORLDBANK: worldbank({str(year): world_gdp(year) for year in years}),
        NOAA: noaa(
            *(f"{day:%Y%m},{n / 600 + 0.1 * math.sin(n):.2f}" for n, day in enumerate(months))
        ),
    }
    if publishers:
        server.routes |= _recorded(publishers)
    services = ("treasury", "fred", "ecb", "worldbank", "noaa")
    return {service: f"{server.url}/{service}" for service in services}


def swung(level, day, swing):
    """A day's value of a series that moves about ``level``."""
    return round(level * (1 + swing * math.sin(day.toordinal())), 4) if swing else level


def world_gdp(year):
    return 4e13 * 1.03 ** (year - 1980) * (1 + 0.01 * math.sin(year))


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def zipped(text, name="eurofxref-hist.csv"):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, text)
    return content.getvalue()


def noaa(*rows):
    title = "# Title: Global Land and Ocean Average Temperature Departures"
    notes = (title, "# Units: Degrees Celsius", "# Base Period: 1901-2000")
    return lines(*notes, "Date,Departure from Average", *rows)


def worldbank_error(code, text):
    return json.dumps([{"message": [{"id": code, "key": "Error", "value": text}]}])


def worldbank(values, most_a_page=50):
    """A route that holds the world's ``values``, by period."""
    series = {
        "indicator": {"id": INDICATOR, "value": "GDP"},
        "country": {"id": "1W", "value": "World"},
        "countryiso3code": "WLD",
    }
    records = [series | {"date": date, "value": values[date]} for date in sorted(values)[::-1]]

    def answer(call):
        if not call.path.upper().endswith(f"/WLD/INDICATOR/{INDICATOR}"):
            return worldbank_error("120", "The provided parameter value is not valid")
        page, size = int(call.query["page"]), min(int(call.query["per_page"]), most_a_page)
        head = {"page": page, "pages": math.ceil(len(records) / size), "per_page": size}
        head |= {"total": len(records), "sourceid": "2", "lastupdated": "2026-02-24"}
        return json.dumps([head, records[(page - 1) * size : page * size] or None])

    return answer


def iiasa(server, paths):
    """Serve ``paths``, in ``IAMC_COLUMNS``, as the Scenario Explorer's database ngfs_phase_5.

    The list that is returned gains the rows of each reply.
    """
    runs = paths[["model", "scenario"]].drop_duplicates().assign(version=1, is_default=True)
    runs["run_id"] = range(len(runs))
    held = paths.merge(runs).assign(subannual="Year")
    sent = []

    def values(call):
        assert call.headers["Authorization"] == f"Bearer {_IIASA_TOKEN}"
        filters = json.loads(call.body)["filters"]
        rows = held
        for name, column in {
            "runs": "run_id",
            "regions": "region",
            "variables": "variable",
        }.items():
            if filters[name]:  # an empty filter lets everything through
                rows = rows[rows[column].isin(filters[name])]
        sent.append(rows[IAMC_COLUMNS])
        return json.dumps(rows.to_dict("records"), ensure_ascii=False)

    regions = [
        {"id": number, "name": name, "hierarchy": "common", "parent": "World"}
        for number, name in enumerate(paths["region"].unique())
    ]
    database = {"name": "IXSE_NGFS_PHASE_5", "config": [{"path": "env", "value": "ngfs_phase_5"}]}
    server.routes |= {
        "/legacy/anonym/": json.dumps(_IIASA_TOKEN),
        "/legacy/applications": json.dumps([database]),
        "/legacy/applications/IXSE_NGFS_PHASE_5/config": json.dumps(
            [{"path": "baseUrl", "value": f"{server.url}/db"}]
        ),
        "/db/runs": runs.to_json(orient="records"),
        "/db/ts": paths[["variable", "unit"]].drop_duplicates().to_json(orient="records"),
        "/db/nodes": json.dumps(regions),
        IIASA_VALUES: values,
    }
    return sent


def long_paths(export):
    """An export with a column for each year, in ``IAMC_COLUMNS``."""
    rows = export.rename(columns=str.lower).melt(IAMC_COLUMNS[:5], var_name="year")
    return rows.dropna().astype({"year": int})


def _treasury(year, end, yield_on):
    days = pd.bdate_range(f"{year}-01-02", min(pd.Timestamp(end), pd.Timestamp(year, 12, 31)))
    rows = [f"{day:%m/%d/%Y},0.11,{yield_on(day)},9.99" for day in days[::-1]]
    return "\n".join(['Date,"6 Mo","1 Yr","2 Yr"', *rows]) if rows else ""


def _ecb_yields(days, yield_on):
    key = ECB_YIELDS.rpartition("/")[2]
    rows = [f"YC.{key},{key.replace('.', ',')},{day:%Y-%m-%d},{yield_on(day)}" for day in days]
    header = "KEY,FREQ,REF_AREA,CURRENCY,PROVIDER_FM,INSTRUMENT_FM,PROVIDER_FM_ID,DATA_TYPE_FM,"
    body = lines(f"{header}TIME_PERIOD,OBS_VALUE", *rows).replace("\n", "\r\n")
    return body if rows else Reply("No results found.", 404)


def _ecb_rates(days, per_eur, swing):
    rows = []
    for day in days[::-1]:
        rates = ",".join(str(swung(rate, day, swing)) for rate in per_eur.values())
        rows.append(f"{day:%Y-%m-%d},{rates},N/A,")
    return zipped(lines(f"Date,{','.join(per_eur)},CYP,", *rows))


def _recorded(publishers):
    """The Treasury's archive is split by year, and the World Bank's table is put as its API's."""
    header, *curve = (publishers / "treasury_yield_curve.csv").read_text().splitlines()
    table = pd.read_csv(publishers / "worldbank_gdp_ppp.csv", skiprows=4, index_col="Country Code")
    world = table.loc["WLD"].filter(regex=r"^\d{4}$")
    return {
        TREASURY: lambda call: "\n".join(
            [header, *(row for row in curve if row[6:10] == call.query["field_tdr_date_value"])]
        ),
        FRED: (publishers / "fred_dgs1.csv").read_bytes(),
        ECB_RATES: (publishers / "ecb_eurofxref_hist.zip").read_bytes(),
        WORLDBANK: worldbank({year: None if pd.isna(gdp) else gdp for year, gdp in world.items()}),
        NOAA: (publishers / "noaa_temperature.csv").read_bytes(),
    }
