"""Countries by ISO 3166 code or by name."""

import re
import unicodedata
from difflib import get_close_matches
from functools import cache
from typing import TYPE_CHECKING

from opengidd.core.errors import InputError, within

if TYPE_CHECKING:
    import pandas as pd

KOSOVO = "XKX"
"""The World Bank's code. ISO 3166 has none; the UN's number is 412 and GTAP writes XKS."""

_OTHER_NAMES = {
    "BHS": "Bahamas, The",
    "BOL": "Bolivia (Plurinational State of)",
    "BRN": "Brunei",
    "CIV": "Ivory Coast",
    "COD": "Congo, Dem. Rep.|Democratic Republic of the Congo|DR Congo|Congo-Kinshasa",
    "COG": "Congo, Rep.|Congo-Brazzaville",
    "CPV": "Cape Verde",
    "EGY": "Egypt, Arab Rep.",
    "FSM": "Micronesia, Fed. Sts.|Micronesia (Fed. States of)",
    "GBR": "UK|Great Britain",
    "HKG": "Hong Kong SAR, China|China, Hong Kong SAR",
    "IRN": "Iran, Islamic Rep.",
    "KOR": "Korea, Rep.|Republic of Korea",
    "LAO": "Lao PDR",
    "MAC": "Macao SAR, China|China, Macao SAR|Macau",
    "MKD": "Macedonia, FYR",
    "MMR": "Burma",
    "PRK": "Korea, Dem. People's Rep.|Dem. People's Republic of Korea",
    "PSE": "West Bank and Gaza|Palestine|State of Palestine",
    "RUS": "Russia",
    "SOM": "Somalia, Fed. Rep.",
    "SWZ": "Swaziland",
    "TLS": "East Timor",
    "TUR": "Turkey",
    "TWN": "Taiwan, China",
    "VEN": "Venezuela, RB",
    "YEM": "Yemen, Rep.",
    KOSOVO: "Kosovo|XK|412",
}
_AMBIGUOUS = {"congo": "COD or COG", "korea": "KOR or PRK", "virginislands": "VGB or VIR"}


def _key(text: str) -> str:
    """Leave out case, accents, punctuation and leading zeros."""
    if number := re.fullmatch(r"0*([0-9]+)(\.0*)?", text):
        return number[1]
    plain = unicodedata.normalize("NFKD", text).casefold().replace("&", " and ")
    words = re.findall(r"\w+", "".join(c for c in plain if not unicodedata.combining(c)))
    return "".join("saint" if w == "st" and len(words) > 1 else w for w in words if w != "the")


@cache
def _known() -> dict[str, str]:
    import pycountry

    fields = ("alpha_2", "alpha_3", "numeric", "name", "official_name", "common_name")
    known = {
        _key(name): country.alpha_3
        for country in pycountry.countries
        for field in fields
        if (name := getattr(country, field, None))
    }
    return known | {_key(n): code for code, names in _OTHER_NAMES.items() for n in names.split("|")}


def country_code(text: str) -> str | None:
    """Return the three-letter code of a country, or None if the text names none.

    Any three capitals are a code, since a fictional world has its own.
    """
    text = text.strip()
    if re.fullmatch("[A-Z]{3}", text):
        return text
    if re.fullmatch("[xX][a-zA-Z]{2}", text):  # ISO leaves these to users
        return text.upper()
    if choices := _AMBIGUOUS.get(_key(text)):
        raise InputError(f"'{text}' could be {choices}. Write the code.")
    return _known().get(_key(text))


def not_a_country(text: str) -> str:
    """Return a sentence for a message, with the nearest known name."""
    close = get_close_matches(
        _key(text), [key for key in _known() if len(key) > 3], n=1, cutoff=0.8
    )
    hint = f" Did you mean {_known()[close[0]]}?" if close else ""
    return f"'{text}' is not the ISO code or English name of a country.{hint}"


def require_country(text: str) -> str:
    code = country_code(text)
    if code is None:
        raise InputError(f"{not_a_country(text)} Write its three-letter code.")
    return code


def as_codes(names: "pd.Series", source: object) -> "pd.Series":
    """Convert a column. What names no country, such as a GTAP region's code, is put in capitals."""
    with within(f"{source}, column '{names.name}'"):
        return names.map(
            {name: country_code(name) or name.upper() for name in names.dropna().unique()}
        )
