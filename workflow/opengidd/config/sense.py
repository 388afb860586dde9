"""The numbers of a config that are allowed, but more likely to be in the wrong unit."""

from math import inf

from opengidd.config.extends import leaves
from opengidd.config.schema import Config
from opengidd.core.notes import Note, remark, remarks_made
from opengidd.core.sense import OLDER_LINES, TAX_RATE, Expected
from opengidd.core.settings import Settings

_DAILY = "It is in PPP dollars a person a day."
_FACTOR = "It multiplies: 0.85 is 15 percent less, and 1.15 is 15 percent more."
_EXPECTED = {
    "poverty_lines": Expected((0.5, 60), f"{_DAILY} 'national_lines' takes other units."),
    "shocks.rate": TAX_RATE,
    "shocks.add": TAX_RATE,
    "shocks.scale": Expected((0.31, 3), _FACTOR),
    "shocks.scale_power": Expected(
        (0.4, 2.5), "It multiplies one plus the rate: 1.15 adds 15 percent."
    ),
    "shocks.scale_rate": Expected(
        (0, 10), "It multiplies the rate: 0.5 halves it, and 0 removes it."
    ),
    "shocks.amount": Expected((0, 1e6), "It is in millions of dollars a year, and is received."),
    "shocks.price": Expected((2, 1000), "It is in dollars a tonne of carbon dioxide."),
    "shocks.share": Expected(
        (0, 0.6), "It is the share that is lost, such as 0.2, and not what is left."
    ),
    "extra_growth.points": Expected(
        (0.1, 8), "It is in percentage points a year: 2, and not 0.02."
    ),
    "transfer.amount": Expected((0, 10), _DAILY),
    "transfer.below": Expected((0.5, 60), _DAILY),
    "climate.carbon_intensity": Expected(
        (-inf, 0.01), "It is a yearly change, so a fall is negative."
    ),
    "climate.response": Expected((0.1, 1), "It is in degrees for 1,000 Gt of CO2, not of carbon."),
    "climate.base_warming": Expected((0.3, 1.7), "It counts from 1850-1900."),
    "climate.reference_warming": Expected((0.2, 1.5), "It counts from 1850-1900."),
    "migration.speed": Expected((0, 0.2), "It is a share a year: 0.012 is 1.2 percent."),
    "microsimulation.log_floor": Expected((0, 1), _DAILY),
    "food_price_experiment.rise": Expected((-0.5, 1), "Give a share: 0.05 is 5 percent."),
    "NAME.cpi": Expected((0, 20), "It is a ratio, not an index of 100."),
    "NAME.mean": Expected((0.5, 150), _DAILY),
}
"""By the ends of their keys. Zero is never in a wrong unit."""
ADVICE = {key: each.cause for key, each in _EXPECTED.items()}


def config_notes(config: Settings) -> list[Note]:
    """Take a run's config, or the shocks of a static solve."""
    with remarks_made() as notes:
        for path, value in leaves(config.model_dump(exclude={"dask"})):
            names = [str(part) for part in path if isinstance(part, str)]
            key = ".".join(["NAME", names[-1]] if names[0] == "surveys" else names[-2:])
            is_path = key == "climate.carbon_intensity" and isinstance(path[-1], int)
            if isinstance(value, float) and value and key in _EXPECTED and not is_path:
                size = abs(value) if key == "extra_growth.points" else value
                _EXPECTED[key].check(size, ".".join(map(str, path)))
        if isinstance(config, Config) and not config.drivers.own("distributions"):
            _remark_on_older_lines(config.poverty_lines)
    return notes


def _remark_on_older_lines(lines: list[float]) -> None:
    for year, older in OLDER_LINES.items():
        if found := ", ".join(f"${line:.2f}" for line in lines if line in older):
            remark(
                f"poverty_lines: the World Bank set {found} at the prices of {year}, but welfare "
                "here is at those of 2021. The result is not the Bank's poverty rate at such a "
                "line: its lines at 2021 prices are $3.00, $4.20 and $8.30."
            )
