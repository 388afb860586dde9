import numpy as np
import pandas as pd
import pytest
from tests.support import ROOT

from opengidd.cli import replicate
from opengidd.cli.replicate import replicate_papers
from opengidd.config.plan import prepare_run
from opengidd.core.errors import OpenGIDDError
from opengidd.papers import essama_nssah, ivanic
from opengidd.papers.published import Figure, half_unit, read_printed, with_rounding
from opengidd.two_sector.study import load_study
from opengidd.two_sector.tables import run_experiments


@pytest.mark.parametrize(("paper", "met", "missed"), [(essama_nssah, 172, 33), (ivanic, 46, 17)])
def test_exactly_the_figures_marked_as_reproduced_are(paper, met, missed):
    figures = pd.DataFrame(paper.figures())
    marks = figures["reproduced"].tolist()
    assert replicate.within_tolerance(figures).tolist() == marks
    assert (marks.count(True), marks.count(False)) == (met, missed)


def test_tolerances_follow_the_printed_digits():
    assert [half_unit(text) for text in ("41469", "100.0", "-0.15")] == pytest.approx(
        [0.5, 0.05, 0.005]
    )
    values, reach = with_rounding(lambda x: {"y": 3 * x["a"] - x["b"]}, {"a": "1.0", "b": "2"})
    assert (values["y"], reach["y"]) == pytest.approx((1, 3 * 0.05 + 0.5))


def test_the_shipped_config_is_the_papers():
    given = {key: float(text) for key, text in essama_nssah.rounded_inputs().items()}
    paper = essama_nssah.paper_settings(given, read_printed("essama_nssah_taxes.csv"))
    plan = prepare_run(ROOT / "config" / "two_sector.yaml")
    ours, theirs = (run_experiments(load_study(s, plan.sam, "")) for s in (plan.config, paper))
    pd.testing.assert_frame_equal(ours.poverty, theirs.poverty)


@pytest.mark.parametrize("wrong", [1.2, np.nan])
def test_a_miss_is_written_and_fails_the_command(wrong, monkeypatch, tmp_path, capsys):
    figures = [Figure("Paper", "1", "near", 1.0, 1.05, 0.1)]
    monkeypatch.setattr(replicate, "PAPERS", [lambda: figures])
    replicate_papers(tmp_path / "out.csv")
    figures.append(Figure("Paper", "1", "far", 1.0, wrong, 0.1))
    with pytest.raises(OpenGIDDError, match="Table 1, far: published 1"):
        replicate_papers(tmp_path / "out.csv")
    assert "Table 1: 1 of 2" in capsys.readouterr().out
    lines = (tmp_path / "out.csv").read_text().splitlines()
    assert (lines[0], len(lines)) == ("paper,table,item,published,computed,tolerance", 3)
