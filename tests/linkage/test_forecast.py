import pandas as pd
import pytest

from opengidd.core.errors import InputError
from opengidd.core.notes import remarks_made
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
        "Outlook\n\n,2025,2026\nAgriculture (annual % growth),2,-3\nIndustry growth,4.5,4\n"
        "Real services,5,5\n",
        "country,variable,2025,2026\nKenya,agriculture,2,-3\nKEN,industry,4.5,4\n,services,5,5\n",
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


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("remittances", "22800", "not a level"),
        ("population_growth", "52.4", "not a level"),
        ("employment", "(1.5)", "write -1.5"),
    ],
)
def test_so_are_the_other_series_in_a_wrong_form(read, column, value, words):
    with pytest.raises(InputError, match=words):
        read(f"year,agriculture,industry,services,{column}\n2025,2,3,4,{value}\n")


@pytest.mark.parametrize(
    ("columns", "values", "words"),
    [
        ("inflation,food_inflation", "103.4,104.8", "or an index"),
        ("inflation,food_inflation", "0.034,4.8", "'inflation' is never above 0.034"),
        ("Remittances (% of GDP)", "2.1", "is not used"),
        ("population", "2.1", "Did you mean 'population_growth'"),
    ],
)
def test_what_may_be_in_a_wrong_form_is_noted(read, columns, values, words):
    with remarks_made() as notes:
        found = read(f"year,agriculture,industry,services,{columns}\n2025,2,3,4,{values}\n")
    assert any(words in note.message for note in notes)
    assert not {"remittances", "population_growth"} & set(found)


@pytest.mark.parametrize("year", ["FY2025/26", "2025-26", "2025Q1"])
def test_fiscal_years_and_quarters_are_refused(read, year):
    with pytest.raises(InputError, match="whole calendar years"):
        read(f"year,agriculture,industry,services\n{year},2,3,4\n")
