"""Sampling errors from a survey's strata and clusters, by Taylor's linearisation."""

import numpy as np
import pandas as pd

from opengidd.core.arrays import Floats, ratio, totals_by


class Design:
    """Clusters are taken as drawn with replacement, as Stata's svy and R's survey do by default."""

    def __init__(
        self, households: int, stratum: pd.Series | None, cluster: pd.Series | None
    ) -> None:
        strata = np.zeros(households, int)
        if stratum is not None:
            strata = pd.factorize(stratum, use_na_sentinel=False)[0]
        clusters = np.arange(households)
        if cluster is not None:  # a household without one is its own
            codes = pd.factorize(cluster)[0]
            clusters = np.where(codes < 0, households + clusters, codes)
        pairs, self._cluster = np.unique(strata * 2 * households + clusters, return_inverse=True)
        self._stratum = pairs // (2 * households)
        self._count = np.bincount(self._stratum)[self._stratum]

    def standard_error(self, scores: Floats) -> float:
        """Of the sum of households' scores. A stratum's only cluster is set against zero."""
        totals, count = totals_by(self._cluster, scores, len(self._stratum)), self._count
        means = totals_by(self._stratum, totals, self._stratum.max() + 1)[self._stratum] / count
        deviations = np.where(count > 1, totals - means, totals)
        return float(np.sqrt(ratio(count, count - 1, 1.0) @ deviations**2))


def mean_and_scores(values: Floats, weights: Floats) -> tuple[float, Floats]:
    """Return a weighted mean, and what each household adds to its error."""
    mean = float(weights @ values / weights.sum())
    return mean, weights * (values - mean) / weights.sum()
