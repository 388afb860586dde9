"""Countries by ISO 3166 code or by name."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from functools import cache
from typing import TYPE_CHECKING

from opengidd.core.errors import InputError, within

if TYPE_CHECKING:
    import pandas as pd

KOSOVO = "XKX"
"""The World Bank's code. ISO 3166 has none; the UN's number is 412 and GTAP writes XKS."""

_OTHER_CODES = {
    "ADO": "AND",
    "IMY": "IMN",
    "KOS": KOSOVO,
    "KSV": KOSOVO,
    "ROM": "ROU",
    "TMP": "TLS",
    "UVK": KOSOVO,
    "WBG": "PSE",
    "ZAR": "COD",
}
"""Codes of the IMF, and older ones of the World Bank. ISO 3166 gives them to no other country."""
_OTHER_NAMES = {
    "ABW": "Aruba, Kingdom of the Netherlands",
    "BRN": "Brunei",
    "CHI": "Channel Islands|830",
    "CHN": "China, P.R.: Mainland|Mainland China",
    "CIV": "Ivory Coast",
    "COD": "DR Congo|Congo-Kinshasa|Zaire",
    "COG": "Congo-Brazzaville",
    "CPV": "Cape Verde",
    "CUW": "Curacao, Kingdom of the Netherlands",
    "FJI": "Fiji Islands",
    "FLK": "Falkland Islands",
    "FRO": "Faeroe Islands",
    "FSM": "Micronesia (country)",
    "GBR": "UK|Great Britain",
    "HKG": "Hong Kong SAR|Hong Kong SAR, China|Hong Kong, China|China, P.R.: Hong Kong"
    "|Hong Kong Special Administrative Region, People's Republic of China",
    "KNA": "St. Kitts-Nevis",
    "LAO": "Lao PDR|Lao P.D.R.",
    "MAC": "Macao SAR|Macao SAR, China|Macao, China|China, P.R.: Macao|Macau"
    "|Macao Special Administrative Region, People's Republic of China",
    "MAF": "Saint Martin",
    "MKD": "Macedonia|Macedonia, FYR|TFYR Macedonia|Former Yugoslav Republic of Macedonia",
    "MMR": "Burma",
    "PRI": "Puerto Rico (US)|Puerto Rico (U.S.)",
    "PRK": "Korea, Dem. Rep.",
    "PSE": "West Bank and Gaza|Palestine|Palestinian Territories|Occupied Palestinian Territory",
    "RUS": "Russia",
    "SHN": "Saint Helena",
    "SOM": "Somalia, Fed. Rep.",
    "SWZ": "Swaziland",
    "SXM": "Sint Maarten|Sint Maarten, Kingdom of the Netherlands",
    "TLS": "East Timor",
    "TUR": "Turkey|Republic of Turkey",
    "TWN": "Taiwan, China|China, Taiwan Province of China|Chinese Taipei|Taipei, China",
    "VAT": "Holy See",
    "VEN": "Venezuela, RB|Venezuela, Republica Bolivariana de",
    "VIR": "United States Virgin Islands|US Virgin Islands",
    "WLF": "Wallis and Futuna Islands",
    KOSOVO: "Kosovo|XK|412|Republic of Kosovo|Kosovo (under UNSC res. 1244)",
}
_IN_FULL = {
    "dem": "democratic",
    "fed": "federated",
    "is": "islands",
    "rep": "republic",
    "st": "saint",
    "sts": "states",
}
_AMBIGUOUS = {"congo": "COD or COG", "korea": "KOR or PRK", "virginislands": "VGB or VIR"}

_STYLE = re.compile(r"(Republic|Kingdom|States?|Union|Principality|Commonwealth) of( the)?$")
_GROUPS = re.compile(
    "AFE|AFW|ARB|CEB|CSS|EAP|EAR|EAS|ECA|ECS|EMU|EUU|FCS|HIC|HPC|IBD|IBT|IDA|IDB|IDX|INX|LAC|LCN|LDC"
    "|LIC|LMC|LMY|LTE|MEA|MIC|MNA|NAC|OED|OHI|OSS|PRE|PSS|PST|SAS|SSA|SSF|SST|TEA|TEC|TLA|TMN|TSA"
    r"|TSS|UMC|WLD|(?i:.*\b(world|total|income|africa|asia|europe(an)?|america|oceania|caribbean"
    r"|pacific|oecd|euro|economies|countries|regions?)\b.*)"
)
"""The World Bank's codes for groups of countries, and words in the names of such groups."""


def _words(text: str) -> list[str]:
    """Leave out case, accents, punctuation, abbreviations and leading zeros."""
    if number := re.fullmatch(r"0*([0-9]+)(\.0*)?", text):
        return [number[1]]
    plain = unicodedata.normalize("NFKD", text).casefold().replace("&", " and ")
    words = re.findall(r"\w+", "".join(c for c in plain if not unicodedata.combining(c)))
    return [_IN_FULL.get(w, w) if len(words) > 1 else w for w in words if w != "the"]


def _key(text: str) -> str:
    return "".join(_words(text))


def _in_any_order(text: str) -> str:
    """Make 'Yemen, Rep.' the same as 'Republic of Yemen'."""
    return " ".join(sorted(word for word in _words(text) if word != "of"))


@cache
def _known(key: Callable[[str], str] = _key) -> dict[str, str]:
    import pycountry

    fields = ("alpha_2", "alpha_3", "numeric", "name", "official_name", "common_name")
    known = {
        key(name): country.alpha_3
        for country in pycountry.countries
        for field in fields
        if (name := getattr(country, field, None))
    }
    return known | {key(n): code for code, names in _OTHER_NAMES.items() for n in names.split("|")}


def country_code(text: str) -> str | None:
    """Return the three-letter code of a country, or None if the text names none.

    Any other three capitals are a code, since a fictional world has its own.
    """
    text = text.strip()
    if re.fullmatch("[A-Z]{3}", text):
        return _OTHER_CODES.get(text, text)
    if re.fullmatch("[xX][a-zA-Z]{2}", text):  # ISO leaves these to users
        return text.upper()
    if choices := _AMBIGUOUS.get(_key(text)):
        raise InputError(f"'{text}' could be {choices}. Write the code.")
    found = _known().get(_key(text)) or _known(_in_any_order).get(_in_any_order(text))
    short, _, style = text.partition(",")  # as in the IMF's "Lesotho, Kingdom of"
    if not found and _STYLE.search(style) and _key(short) not in _AMBIGUOUS:
        found = _known().get(_key(short))
    return found or _OTHER_CODES.get(text.upper())


def country_name(code: str) -> str:
    """Return ISO's English name, or else the code."""
    import pycountry

    found = pycountry.countries.get(alpha_3=code)
    return str(getattr(found, "common_name", None) or getattr(found, "name", code))


def is_country(text: str) -> bool:
    """Tell whether a code or name is that of a real country."""
    return country_code(text) in _known().values()


def is_group(text: str) -> bool:
    """Tell whether a code or name is that of the world, a region or an income group."""
    return bool(_GROUPS.fullmatch(text)) and (len(text) == 3 or country_code(text) is None)


def published_codes(names: Iterable[str]) -> dict[str, str | None]:
    """Convert a publisher's list, which holds groups too. These give None."""
    codes = {name: None if _key(name) in _AMBIGUOUS else country_code(name) for name in names}
    for name in codes:
        if _key(name) in _AMBIGUOUS:  # 'Congo' beside the Democratic Republic is the other one
            left = set(_AMBIGUOUS[_key(name)].split(" or ")) - set(codes.values())
            codes[name] = left.pop() if len(left) == 1 else country_code(name)
    return {name: None if is_group(name) else code for name, code in codes.items()}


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
