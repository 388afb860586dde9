import pandas as pd
import pytest

from opengidd.core.errors import InputError
from opengidd.linkage.sheet import read_forecast

DOWN = "year,agriculture,industry,services\n2025,2,4.5,5\n2026,-3,4,5\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "sheet.csv").write_text(text)
        return read_forecast(tmp_path / "sheet.csv", None, ["KEN"])

    return read


@pytest.mark.parametrize(
    "text",
    [
        "Variable,2025e,2026f\nAgriculture,2,-3\nIndustry,4.5,4\nServices,5,5\n",
        "Country,Year,Agriculture (%),Industry (%),Services (%)\n"
        "Kenya,2025e,2%,4.5%,5%\nKenya,2026f,-3%,4%,5%\n",
        "year;agriculture;industry;services\n2025;2;4,5;5\n2026;-3;4;5\n",
    ],
)
def test_sheets_as_people_keep_them(read, text):
    found, plain = (read(each).reset_index(drop=True) for each in (text, DOWN))
    pd.testing.assert_frame_equal(found, plain, check_dtype=False)


@pytest.mark.parametrize(
    ("row", "words"), [("0.02,0.045,0.05", "Write 3 for 3"), ("102,104,105", "not a level")]
)
def test_shares_and_indices_are_refused(read, row, words):
    with pytest.raises(InputError, match=words):
        read(f"year,agriculture,industry,services\n2025,{row}\n")
