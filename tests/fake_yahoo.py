"""Simulated companies, served on loopback in the formats of Yahoo Finance's replies."""

import json

import numpy as np
import pandas as pd
from loopback import Reply

_ROWS = {
    "short_term_debt": "CurrentDebt",
    "long_term_debt": "LongTermDebt",
    "total_assets": "TotalAssets",
    "revenue": "TotalRevenue",
    "ebitda": "EBITDA",
}
_PROFILE = ("sector", "country", "sharesOutstanding", "impliedSharesOutstanding")
CHART, SUMMARY, QUOTE = "/v8/finance/chart/", "/v10/finance/quoteSummary/", "/v7/finance/quote"
SERIES = "/ws/fundamentals-timeseries/v1/finance/timeseries/"


def envelope(name, result=None, error=None, status=200):
    error = error and dict(zip(("code", "description"), error, strict=True))
    return Reply(json.dumps({name: {"result": result, "error": error}}), status)


def _stamp(day, zone="UTC", hour=0):
    return int((pd.Timestamp(day) + pd.Timedelta(hours=hour)).tz_localize(zone).timestamp())


class FakeYahoo:
    """Point ``network.mirrors.yahoo`` at ``server.url``. A ticker that was not added is unknown.

    ``broken`` maps a ticker to the reply that every request about it gets.
    """

    def __init__(self, server):
        self.server, self.companies, self.broken, self.crumb = server, {}, {}, "crumb"
        # The cookie's address answers 404, as does the server to any path with no route.
        server.routes["/v1/test/getcrumb"] = lambda _: self.crumb
        answers = {CHART: _chart, SUMMARY: _summary, QUOTE: _quote, SERIES: _series}
        for path, answer in answers.items():
            server.routes[path] = lambda call, answer=answer: self._answer(call, answer)

    def add(
        self,
        ticker,
        *,
        dates,
        closes,
        shares=1e6,
        sheets=None,
        splits=None,
        zone="America/New_York",
        meta=None,
        **info,
    ):
        """``closes`` are as traded, and are served adjusted for ``splits`` ({date: ratio}).

        ``shares`` is one count (the first day's, served monthly and carried through the splits),
        {date: count}, a list of such pairs, or None for no series. ``sheets`` is
        {period_end: {row: value}}, with climrisk's column names or Yahoo's rows, and perhaps a
        ``currencyCode``. ``info`` and ``meta`` replace Yahoo's fields of the profile and of the
        chart, such as ``currency``, ``financialCurrency`` or ``sector``; None removes one.
        """
        dates = pd.DatetimeIndex(dates)
        splits = {pd.Timestamp(day): ratio for day, ratio in (splits or {}).items()}
        adjusted = np.array(np.broadcast_to(closes, len(dates)), float)
        for day, ratio in splits.items():
            adjusted[dates < day] /= ratio
        if np.isscalar(shares):
            shares = {
                day: shares * np.prod([ratio for on, ratio in splits.items() if on <= day])
                for day in dates[::21].union(dates[-1:])
            }
        pairs = shares.items() if isinstance(shares, dict) else shares or ()
        counts = [(_stamp(day, hour=4), float(count)) for day, count in pairs]
        count = counts[-1][1] if counts else info.get("sharesOutstanding")
        currency = info.get("currency", "USD")
        whole = {"GBp": "GBP", "ZAc": "ZAR", "ILA": "ILS"}.get(currency, currency)
        price = info.get("regularMarketPrice", adjusted[-1])
        info = {
            "longName": f"{ticker} (simulated)",
            "sector": "Industrials",
            "country": "United States",
            "quoteType": "EQUITY",
            "currency": currency,
            "financialCurrency": whole,
            "sharesOutstanding": count,
            "regularMarketPrice": price,
            "regularMarketTime": _stamp(dates[-1], zone, 16),
            "marketCap": count and count * price / (1 if whole == currency else 100),
        } | info
        hours = {"start": _stamp(dates[-1], zone, 10), "end": _stamp(dates[-1], zone, 16)}
        meta = {
            "symbol": ticker,
            "currency": currency,
            "instrumentType": info["quoteType"],
            "exchangeTimezoneName": zone,
            "currentTradingPeriod": {"regular": hours | {"timezone": "", "gmtoffset": 0}},
            "priceHint": 2,
            "validRanges": ["1d", "5d", "max"],
        } | (meta or {})
        opens = (dates + pd.Timedelta(hours=10)).tz_localize(zone).as_unit("s").asi8.tolist()
        self.companies[ticker] = {
            "info": {key: value for key, value in info.items() if value is not None},
            "meta": meta,
            "bars": dict(zip(opens, [None if np.isnan(x) else x for x in adjusted], strict=True)),
            "splits": {_stamp(day, zone, 10): ratio for day, ratio in splits.items()},
            "counts": counts,
            "sheets": {
                str(pd.Timestamp(end).date()): {_ROWS.get(row, row): x for row, x in rows.items()}
                for end, rows in (sheets or {}).items()
            },
        }
        return self

    def _answer(self, call, answer):
        ticker = call.query.get("symbols") or call.path.rpartition("/")[2]
        if ticker in self.broken:
            return self.broken[ticker]
        if answer in (_summary, _quote) and call.query.get("crumb") != self.crumb:
            return envelope("finance", error=("Unauthorized", "Invalid Crumb"), status=401)
        if ticker not in self.companies:
            error = "Not Found", "No data found, symbol may be delisted"
            return envelope("chart", error=error, status=404)
        return answer(self.companies[ticker], call.query)


def _asked(query, stamp):
    return int(query.get("period1", 0)) <= stamp < int(query.get("period2", 2**40))


def _chart(company, query):
    bars = {stamp: close for stamp, close in company["bars"].items() if _asked(query, stamp)}
    if "range" in query:
        bars = dict(list(bars.items())[-1:])
    result = {"meta": company["meta"], "indicators": {"quote": [{}]}}
    if bars:
        closes = list(bars.values())
        quote = dict.fromkeys(("open", "high", "low", "close"), closes)
        result["timestamp"] = list(bars)
        result["indicators"] = {
            "quote": [quote | {"volume": [1000] * len(bars)}],
            "adjclose": [{"adjclose": [close and close * 0.9 for close in closes]}],
        }
        splits = {
            stamp: {"date": stamp, "numerator": ratio, "denominator": 1}
            for stamp, ratio in company["splits"].items()
            if _asked(query, stamp)
        }
        result["events"] = {"splits": splits}
    return envelope("chart", [result])


def _summary(company, _):
    profile = {key: value for key, value in company["info"].items() if key in _PROFILE}
    return envelope("quoteSummary", [{"assetProfile": profile}])


def _quote(company, _):
    quote = {key: value for key, value in company["info"].items() if key not in _PROFILE}
    return envelope("quoteResponse", [quote])


def _series(company, query):
    results = []
    for name in query.get("type", "shares_out").split(","):
        row = name.removeprefix("annual")
        points = [
            (_stamp(end), _figure(end, rows, row, company["info"]))
            for end, rows in company["sheets"].items()
            if pd.notna(rows.get(row))
        ]
        if name == "shares_out":
            points = [point for point in company["counts"] if _asked(query, point[0])]
        results.append({"meta": {"symbol": [query["symbol"]], "type": [name]}})
        if points:
            results[-1]["timestamp"], results[-1][name] = zip(*points, strict=True)
    return envelope("timeseries", results)


def _figure(end, rows, row, info):
    currency = rows.get("currencyCode", info.get("financialCurrency"))
    figure = {"asOfDate": end, "periodType": "12M", "reportedValue": {"raw": float(rows[row])}}
    return figure | ({"currencyCode": currency} if currency else {})
