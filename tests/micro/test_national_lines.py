"""A national line in the survey's own prices."""

import numpy as np
import pytest

from opengidd.core.notes import remarks_made
from opengidd.micro.national import line_for
from opengidd.micro.national_lines import yearly_lines
from opengidd.micro.settings import NationalLine


def test_each_area_has_its_own_line_and_an_odd_one_is_noted(generated):
    survey = generated.survey("XAA")
    homes = survey.households
    urban = homes["urban"].to_numpy() == 1
    monthly = homes["welfare"][urban].quantile(0.3) / 12
    line = NationalLine(amount={"urban": monthly, "rural": 100 * monthly}, per="month")
    lines, (in_towns, elsewhere) = yearly_lines(line, survey)
    assert lines == pytest.approx(12 * monthly * np.where(urban, 1, 100))
    assert "Check" not in in_towns and "rural line" in elsewhere and "Check" in elsewhere


def test_a_line_from_a_headcount_passes_heaped_incomes_whole_and_says_so():
    with remarks_made() as remarks:
        assert line_for(0.65, np.array([1.0, 2, 2, 2, 2, 3]), np.ones(6)) == 2.5
    assert "no nearer to 65.0% poor than 83.3%" in remarks[0].message
