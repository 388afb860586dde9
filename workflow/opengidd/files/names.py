"""Names as they look on a screen, whatever the bytes behind them."""

import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))


def tidy(text: object) -> str:
    """Return text with single plain spaces and composed accents, as it looks on a screen."""
    return " ".join(unicodedata.normalize("NFC", str(text)).translate(_INVISIBLE).split())


def column_name(header: object) -> str:
    """Return the name by which a header is known."""
    return tidy(header).lower()
