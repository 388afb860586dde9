"""Labels, identifiers, countries and faults, in surveys as users have them."""

import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import yaml
from docs.generate import _AsWritten
from typer.testing import CliRunner

from opengidd.cli.main import app
from opengidd.core.errors import InputError
from opengidd.core.settings import validate
from opengidd.files.reading import Reading
from opengidd.survey import mapping
from opengidd.survey.coverage import weight_notes
from opengidd.survey.keys import Rows, match
from opengidd.survey.load import load_survey
from opengidd.survey.settings import SurveySettings

HOMES = pd.DataFrame({"y": [10.0, 20, 30, 40], "area": [1, 2, 3, 1], "school": [1, 2, 3, 9]})
LABELS = {
    "area": {1: "Город", 2: "农村", 3: "Город"},
    "school": {1: "Aucun", 2: "Élémentaire", 3: "1", 9: "Refusé"},
}
PERSONS = pd.DataFrame(
    {
        "countrycode": "NA",
        "year": 2020,
        "welfaretype": "CONS",
        "hhid": ["01", "01", "1", "12345678901234567890", "12345678901234567891"],
        "pid": [1, 2, 1, 1, 1],
        "weight": [10.5, 10.5, 20, 30, 40],
        "welfare": [100.5, 100.5, 2000, 300, 400],
        "age": [40, 38, 50, 60, 30],
        "relationharm": [1, 2, 1, 1, 1],
        "lstatus": 1,
        "educy": 6,
        "industrycat10": 1,
    }
)


def mapped(folder, name="h.dta", country="Norway", households=(), head=()):
    write = pyreadstat.write_dta if name.endswith(".dta") else pyreadstat.write_sav
    if not (folder / name).exists():
        write(HOMES, folder / name, variable_value_labels=LABELS)
    plan = {
        "country": country,
        "year": 2020,
        "welfare_type": "consumption",
        "period": "year",
        "tables": {"h": {"file": name}},
        "households": {"table": "h", "weight": 1, "size": 2, "welfare": "y", **dict(households)},
        "head": {"age": 40, "farm": 0, **(dict(head) or {"education_years": 6})},
    }
    (folder / "m.yaml").write_text(yaml.safe_dump(plan, allow_unicode=True), encoding="utf-8")
    return load_survey("NOR", SurveySettings(mapping="m"), folder / "m.yaml", {"h": folder / name})


def harmonised(folder, table=PERSONS, **settings):
    table.to_csv(folder / "s.csv.gz", index=False, sep=";", decimal=",")
    return load_survey("NAM", SurveySettings(file="s", **settings), folder / "s.csv.gz", {})


def notes(survey):
    return "\n".join(note.message for note in survey.notes)


@pytest.mark.parametrize("name", ["h.dta", "h.sav"])
@pytest.mark.parametrize("urban", ["area != 2", "area == 'Город'", "area not in ['农村']"])
def test_labels_or_codes(tmp_path, name, urban):
    codes = {"none": "aucun", "primary": "E\u0301le\u0301mentaire", "higher": 3}
    education = {"column": "school", "codes": codes, "missing": "Refusé"}
    survey = mapped(tmp_path, name, households={"urban": urban}, head={"education": education})
    assert list(survey.households["urban"]) == [1, 0, 1, 1]
    assert list(survey.persons["education"][:3]) == [0, 1, 3]


@pytest.mark.parametrize(
    ("urban", "message"),
    [
        ("area == 'Горд'", "Did you mean 'Город'"),
        ("school == '1'", "both a code of 'school' and the label of code 3"),
        ("y == 'high'", "holds numbers"),
        ("startswith(area, 'Г')", "holds numbers"),
    ],
)
def test_a_label_that_cannot_match_is_an_error(tmp_path, urban, message):
    with pytest.raises(InputError, match=f"households.urban.*{message}"):
        mapped(tmp_path, households={"urban": urban})


def test_names_with_spaces_and_words_in_another_case(tmp_path):
    (tmp_path / "h.csv").write_text("Total  Spending,area\n10,Urban\n99999999,Rural\n")
    fields = {"welfare": "column('total spending') / 2", "urban": "area == 'town'"}
    survey = mapped(tmp_path, "h.csv", households=fields)
    assert survey.households["welfare"][0] == 5
    assert "holds in no row" in notes(survey)
    assert "'total spending' is 99999999 in 1 row(s)" in notes(survey)
    with pytest.raises(InputError, match="no value is 'urban', but some are 'Urban'"):
        mapped(tmp_path, "h.csv", households=fields | {"urban": "area == 'urban'"})


@pytest.mark.parametrize("country", ["NO", "nor", 578])
def test_a_mappings_country(tmp_path, country):
    assert mapped(tmp_path, country=country).country == "NOR"


def test_a_mappings_problems_come_together(tmp_path):
    fields = {"welfare": "income", "weight": "2 - area", "key": "area"}
    head = {"education": {"column": "school", "codes": {"none": 1}}}
    with pytest.raises(InputError) as error:
        mapped(tmp_path, households=fields, head=head)
    expected = ["no column 'income'", "nor 3 ('1'), 9 ('Refusé')", "1 row(s) repeat", "is -1"]
    for words, line in zip(expected, str(error.value).splitlines(), strict=True):
        assert words in line


def test_a_harmonised_files_problems_come_together(tmp_path):
    table = PERSONS.drop(columns="lstatus").assign(pid=1, age=999, weight=-1, countrycode="Namibya")
    with pytest.raises(InputError) as error:
        harmonised(tmp_path, table)
    expected = ["'lstatus'", "repeat a key", "Did you mean NAM", "'weight' is -1", "'age' is 999"]
    for words, line in zip(expected, str(error.value).splitlines(), strict=True):
        assert words in line


def test_identifiers_stay_whole_and_na_is_namibia(tmp_path):
    survey = harmonised(tmp_path)
    assert survey.country == "NAM"
    assert list(survey.households["size"]) == [2, 1, 1, 1]
    assert list(survey.households["welfare"]) == [100.5, 2000, 300, 400]


def test_faults_are_counted(tmp_path):
    table = PERSONS.assign(relationharm=[1, 1, 2, 1, 1], welfare=[900, 900, 0, -5, -9])
    found = notes(harmonised(tmp_path, table, missing={"welfare": -9}, max_dropped=0.3))
    for words in ("no head", "several heads", "zero welfare", "negative welfare"):
        assert f"1 households have {words}" in found
    assert "1 in welfare" in found and "1 have no welfare" in found
    with pytest.raises(InputError, match="2 have a zero or missing weight"):
        harmonised(tmp_path, PERSONS.assign(weight=[1, 1, 0, np.nan, 1]))


@pytest.mark.parametrize(
    ("population", "words"), [(111, None), (85, "not weight times size"), (1e6, "scale")]
)
def test_weights_far_from_the_population(tmp_path, population, words):
    demography = SimpleNamespace(totals=lambda country, years: [population])
    found = weight_notes(harmonised(tmp_path), demography)
    assert words in found[0].message if words else not found


def keys(left, right):
    tables = (
        Rows(name, pd.DataFrame({"id": ids}), name=name)
        for name, ids in (("a", left), ("b", right))
    )
    return list(match(*tables, ["id"]))


def test_long_keys_match_between_text_and_numbers():
    assert keys(["0123456789012345679", "07"], [123456789012345678, 123456789012345679, 7]) == [
        1,
        2,
    ]


@pytest.mark.parametrize(
    ("left", "right", "message"),
    [
        (["09", "10"], ["9", "10"], "1 row.* only without leading zeros"),
        (["1.23457E+17"], ["1.23457E+17"], "too long to have kept its digits"),
        ([1e17], [1e17], "too long to have kept its digits"),
        ([1], [1, 1, 1], "2 row.* repeat a key.*multiply"),
    ],
)
def test_keys_that_would_lose_or_multiply_rows(left, right, message):
    with pytest.raises(InputError, match=message):
        keys(left, right)


def test_reading_keys_do_not_go_beside_a_mapping():
    with pytest.raises(InputError, match="'sheet' is for 'file'"):
        validate(SurveySettings, {"mapping": "m.yaml", "sheet": 1}, "config")


def test_every_key_is_described():
    for kind in (SurveySettings, mapping.SurveyMapping, Reading):
        schema = kind.model_json_schema(schema_generator=_AsWritten)
        for part in (schema, *schema.get("$defs", {}).values()):
            assert all("description" in key for key in part["properties"].values()), part["title"]


def test_describe_takes_the_settings(tmp_path):
    (tmp_path / "s.csv").write_text("Title\nY;W\n1.000;1\n3.000;1\n-9;1\nTotal;3\n")
    command = ["describe", str(tmp_path / "s.csv"), "--welfare", "y", "--json"]
    for option, given in (("decimal", ","), ("footer_rows", "1")):
        assert f"'{option}'" in str(CliRunner().invoke(app, command).exception)
        command += [f"--{option.replace('_', '-')}", given]
    result = CliRunner().invoke(app, [*command, "--missing", "-9"])
    figures = json.loads(result.stdout)
    assert (figures["mean"], figures["dropped"]) == (2000, 1)
    assert "1 row(s) above the header" in result.stderr
