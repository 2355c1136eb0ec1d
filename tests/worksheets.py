"""Working out each line of a worksheet again, from its text alone."""

import csv
import re

import numpy as np
import pytest
from scipy.stats import norm, poisson
from support import cli

FUNCTIONS = {
    **{
        name: getattr(np, name)
        for name in ("exp", "sqrt", "sum", "mean", "median", "interp", "inf")
    },
    **{"ln": np.log, "min": np.minimum, "max": np.maximum, "product": np.prod, "stdev": np.std},
    **{"N": norm.cdf, "Ninv": norm.ppf, "poisson": poisson.pmf, "ratios": lambda x: x[1:] / x[:-1]},
}
LINE = re.compile(r"^  (\w+) = (.*?) +# (.*)((?:\n +  = .*)*)", re.MULTILINE)
NUMBER = re.compile(r"(?<![\w.])\d[\d.]*(?:e[-+]?\d+)?")


def calculate(text, names):
    code = NUMBER.sub(r"_number(\g<0>)", text).replace("^", "**")
    with np.errstate(all="ignore"):
        return eval(code, FUNCTIONS | {"_number": np.float64} | names)


def read(text):
    if ".." in text:
        return np.arange(int(text.split("..")[1]) + 1)
    if text.startswith("["):
        return np.array(text[1:-1].split(", "), dtype=float)
    return np.float64(text.replace(",", ""))


def recompute(text, folder=None):
    """Check each line against those above it, and each cited cell. Gives every name's values."""
    assert "DIFFERS" not in text
    names, seen = {}, {}
    for name, first, label, rest in LINE.findall(text):
        *formulas, result = [first, *re.findall("= (.*)", rest)]
        value = read(result)
        # Printed figures have ten digits, so a difference of two has the error of their size.
        size = {"loss": 1e8, "k": 1e-6, "warming": 1}.get(name, 0)
        size = 1e7 if name in ("written_off", "climate_loss", "RWA_change") else size
        size = 1 if re.match("d(PD|LGD|ELBE)_|share_|V$", name) else size
        for formula in formulas:
            expected = pytest.approx(value, rel=1e-6, abs=1e-9 * size + 1e-300)
            assert calculate(formula, names) == expected, (name, formula)
        if (
            folder
            and np.ndim(value) == 0
            and (cited := re.search(r"(\w+\.csv), row (\d+)$", label))
        ):
            row = list(csv.reader((folder / cited[1]).read_text().splitlines()))[int(cited[2]) - 1]
            cells = [float(cell) for cell in row if NUMBER.fullmatch(cell)]
            assert pytest.approx(value, rel=1e-9) in cells, (name, label)
        names[name] = value
        seen.setdefault(name, []).append(value)
    return seen


def explained(book, key, *options):
    """The text of each record, by its title."""
    result = cli("explain", book.folder, key, "--full", *options)
    parts = re.split(r"^== (.*?)(?:: .*)? ==$", result.stdout, flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))
