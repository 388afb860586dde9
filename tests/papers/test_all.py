from opengidd.papers.collect import collect_figures, within_tolerance


def test_every_paper_is_recomputed_within_its_rounding():
    figures = collect_figures()
    assert within_tolerance(figures).all()
    assert figures["paper"].nunique() == 4 and len(figures) >= 150
    assert not figures.duplicated(["paper", "table", "item"]).any()
