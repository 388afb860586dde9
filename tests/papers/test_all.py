import pandas as pd

from opengidd.cli.replicate import replicate_papers, within_tolerance


def test_every_paper_is_recomputed_within_its_rounding(tmp_path):
    replicate_papers(tmp_path / "figures.csv")
    figures = pd.read_csv(tmp_path / "figures.csv")
    assert within_tolerance(figures).all()
    assert figures["paper"].nunique() == 4 and len(figures) >= 150
    assert not figures.duplicated(["paper", "table", "item"]).any()
