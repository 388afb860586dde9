"""Biproportional fitting (Ivanic 2004, appendix A)."""

from collections.abc import Sequence

import numpy as np

from opengidd.core.arrays import Floats, ratio
from opengidd.core.errors import ConvergenceError, InputError


def ras(
    prior: Floats,
    row_totals: Floats,
    column_totals: Floats,
    rows: Sequence[str],
    columns: Sequence[str],
    subject: str,
    tolerance: float = 1e-12,
    max_iterations: int = 20_000,
) -> Floats:
    """Scale the rows and columns of a matrix to their totals, keeping every zero.

    `rows`, `columns` and `subject` are for the message when that is impossible.
    """
    total = column_totals.sum()
    if abs(row_totals.sum() - total) > 1e-9 * total:
        raise InputError(
            f"{subject}: RAS is infeasible, as the rows add up to {row_totals.sum():,.2f} and "
            f"the columns to {total:,.2f}. Make the totals agree."
        )
    usable = (prior > 0) & (row_totals > 0)[:, None] & (column_totals > 0)
    for names, totals, room in (
        (rows, row_totals, usable @ column_totals),
        (columns, column_totals, row_totals @ usable),
    ):
        for name, wanted, most in zip(names, totals, room, strict=True):
            if not 0 <= wanted <= most * (1 + 1e-9):
                raise InputError(
                    f"{subject}: RAS is infeasible, as '{name}' must add up to {wanted:,.2f}, but "
                    f"its non-zero cells can hold 0 to {most:,.2f}. Correct the total or the cells."
                )
    fitted = prior * usable
    for _ in range(max_iterations):
        fitted = fitted * ratio(row_totals, fitted.sum(1))[:, None]
        fitted = fitted * ratio(column_totals, fitted.sum(0))
        gap = np.abs(ratio(fitted.sum(1), row_totals, 1.0) - 1)
        if gap.max() <= tolerance:
            return fitted
    raise ConvergenceError(
        f"{subject}: RAS is infeasible or did not converge; '{rows[int(gap.argmax())]}' is still "
        f"{gap.max():.2%} from its total. Check the totals against the zero cells."
    )
