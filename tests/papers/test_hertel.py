from collections import Counter

from opengidd.papers.hertel import figures


def test_every_figure_is_within_the_papers_rounding():
    found = figures()
    assert Counter(figure.table for figure in found) == {"1": 27, "4": 3, "7": 5, "8": 30}
    assert len({(figure.table, figure.item) for figure in found}) == len(found)
    assert [f for f in found if not abs(f.computed - f.published) <= f.tolerance] == []
