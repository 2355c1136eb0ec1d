"""The kinds of value that settings share."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

# The usual names of each approach to credit risk, in lower case and with only their letters.
APPROACH_NAMES = {
    "standardised": "standardised standardized standardisedapproach standardizedapproach sa std",
    "irb": "irb firb airb irba irbf irbapproach foundation advanced foundationirb advancedirb",
}


def _approach(name: object) -> object:
    letters = re.sub(r"[^a-z]", "", str(name).lower())
    return next((key for key, names in APPROACH_NAMES.items() if letters in names.split()), name)


def _currency_code(code: str) -> str:
    if not re.fullmatch("[A-Z]{3}", code):
        raise ValueError(f"{code!r} is not a currency code. Use three capitals, such as EUR.")
    return code


def _address(url: str) -> str:
    if not re.match(r"https?://[^/\s]|\$\{\w+\}", url):
        raise ValueError("is not a web address. Start it with https:// or http://.")
    return url


Url = Annotated[str, AfterValidator(_address)]
Currency = Annotated[str, AfterValidator(_currency_code)]
Whole = Annotated[int, Field(strict=True)]
Fraction = Annotated[float, Field(ge=0, le=1, strict=True)]
Positive = Annotated[float, Field(gt=0, strict=True)]
Amount = Annotated[float, Field(ge=0, strict=True)]
Intensity = Annotated[float, Field(ge=0, le=365, strict=True)]
Approach = Annotated[Literal["standardised", "irb"], BeforeValidator(_approach)]
