import pytest
from tests.support import ROOT, make_plan

from opengidd.core.errors import InputError


def shock(**keys):
    return {"scenarios": {"s": {"shocks": [keys]}}}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"povrty_lines": [3]}, "unknown key 'povrty_lines'. Did you mean 'poverty_lines'"),
        (
            {"microsimulation": {"reweighting": {"metod": 1}}},
            "microsimulation.reweighting: unknown key 'metod'",
        ),
        ({"microsimulation": {"reweighting": {"method": "raking"}}}, "method: should be 'cell'"),
        ({"years": {"output": 2030}}, "years.base: this key is required"),
        ({"years": {"base": 2020, "output": [2010, 2030]}}, "none before"),
        ({"poverty_lines": [-1]}, "poverty_lines.1: should be greater than 0"),
        ({"scenarios": {"../up": {}}}, "scenarios.../up"),
        ({"surveys": {"XAA": {"file": "nowhere.dta"}}}, "surveys.XAA: nowhere.dta"),
        ({"surveys": {"XAA": {"file": "a", "cpi": 1}}}, "'cpi' and 'ppp' together"),
        (shock(variable="import_tariff"), "needs exactly one of scale_power"),
        (shock(variable="endowment", scale=2, source="A"), "'source' does not apply"),
        (shock(variable="endowment", scale=2, phase_in=[2000, 2030]), "start it between 2021"),
    ],
)
def test_bad_configs_name_the_file_and_key(project, overrides, message):
    with pytest.raises(InputError, match=f"(?s)config.yaml.*{message}"):
        make_plan(project, overrides=overrides)


def test_the_baseline_comes_first_and_the_base_year_is_reported(project):
    overrides = {"scenarios": {"other": None}, "years": {"base": 2020, "output": 2030}}
    config = make_plan(project, overrides=overrides).config
    assert (list(config.scenarios), config.years.reported) == (["baseline", "other"], [2020, 2030])


def test_real_data_is_never_replaced_and_all_missing_files_are_listed(tmp_path):
    with pytest.raises(
        InputError, match=r"(?s)v9_10regions.*VietNamH.rda.*history.rda  from  https"
    ):
        make_plan(ROOT / "config" / "gtap.yaml", data=tmp_path)
    with pytest.raises(InputError, match="(?s)Give --data.*v9_10regions"):  # never downloaded
        make_plan(ROOT / "config" / "gtap.yaml")


@pytest.mark.parametrize("name", ["world", "backcast", "climate"])
def test_the_open_configs_need_only_published_files(name):
    plan = make_plan(ROOT / "config" / f"{name}.yaml")
    assert len(plan.downloads) == len([path for path in plan.inputs if path.suffix != ".yaml"]) > 20


def test_every_problem_of_a_config_comes_at_once(project):
    overrides = {
        "senarios": {},
        "poverty_lines": -1,
        "solver": {"tolerence": 1, "max_iterations": 0},
    }
    with pytest.raises(InputError) as caught:
        make_plan(project, overrides=overrides)
    for words in ("'scenarios'", "poverty_lines.1", "'tolerance'", "solver.max_iterations"):
        assert words in str(caught.value)


def test_countries_may_be_named(project):
    survey = {"file": "resources/surveys/xaa.dta"}
    plan = make_plan(project, overrides={"surveys": {"NO": survey, "Namibia": survey}})
    assert list(plan.surveys) == ["NOR", "NAM"]
    with pytest.raises(InputError, match="two entries name NOR"):
        make_plan(project, overrides={"surveys": {"NO": survey, "NOR": survey}})
