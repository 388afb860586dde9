"""Biproportional fitting (Ivanic 2004, appendix A)."""

from collections.abc import Sequence

import numpy as np

from opengidd.core.arrays import Floats, ratio, shares
from opengidd.core.errors import ConvergenceError, InputError

_MOST_ROUNDS = 20_000
_SLOW = 200
"""After so many rounds, the matrix must be nearly in separate blocks, and RAS needs help."""


def ras(
    prior: Floats,
    row_totals: Floats,
    column_totals: Floats,
    rows: Sequence[str],
    columns: Sequence[str],
    subject: str,
    tolerance: float = 1e-12,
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
    cells = prior * usable
    sums = cells.sum(1)
    with np.errstate(over="ignore", invalid="ignore"):  # the factors run away if it is infeasible
        for done in range(_MOST_ROUNDS):
            by_row = ratio(row_totals, sums)
            by_column = ratio(column_totals, by_row @ cells)
            sums = cells @ by_column
            if not np.isfinite(sums).all():
                break
            gap = np.abs(ratio(by_row * sums, row_totals, 1.0) - 1)
            if gap.max() <= tolerance:
                return by_row[:, None] * cells * by_column
            if done >= _SLOW and done % 20 == 0 and gap.max() < 0.01:
                cells = _newton_step(by_row[:, None] * cells * by_column, row_totals)
                sums = cells.sum(1)
    raise ConvergenceError(
        f"{subject}: RAS is infeasible or did not converge; '{rows[int(gap.argmax())]}' is still "
        f"{gap.max():.2%} from its total. Check the totals against the zero cells."
    )


def _newton_step(cells: Floats, row_totals: Floats) -> Floats:
    """Scale rows and columns at once, where the columns already have their totals."""
    sums, of_column = cells.sum(1), shares(cells, 0)
    response = np.eye(len(cells)) - shares(cells) @ of_column.T
    step = np.linalg.lstsq(response, ratio(row_totals, sums, 1.0) - 1, rcond=1e-10)[0].clip(-1, 1)
    return cells * np.exp(step[:, None] - step @ of_column)
