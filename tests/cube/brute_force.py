"""The textbook formulas, on pooled households. They share no code with the analysis."""

import numpy as np


class Households:
    def __init__(self, distributions, floor=0.1):
        parts = list(distributions)
        welfare = np.concatenate([part.welfare for part in parts])
        people = np.concatenate([part.share * part.population for part in parts])
        order = np.argsort(welfare)
        self.population = people.sum()
        self.y, self.w = welfare[order], people[order] / self.population
        self.mean, self.raised = self.w @ self.y, np.maximum(self.y, floor)
        self.ranks = np.append(0, np.cumsum(self.w))
        self.held = np.append(0, np.cumsum(self.w * self.y)) / self.mean

    def fgt(self, line, power):
        return self.w @ ((self.y < line) * np.abs(1 - self.y / line) ** power)

    def watts(self, line):
        return self.w @ np.maximum(np.log(line / self.raised), 0)

    def lorenz(self, rank):
        return np.interp(rank, self.ranks, self.held)

    def gini(self):
        return 1 - self.w @ (self.held[1:] + self.held[:-1])

    def extended_gini(self, aversion):
        return 1 + np.diff(np.maximum(1 - self.ranks, 0) ** aversion) @ self.y / self.mean

    def theil(self):
        some = self.y > 0
        relative = self.y[some] / (self.w[some] @ self.y[some])
        return self.w[some] @ (relative * np.log(relative))

    def mld(self):
        return self.w @ np.log((self.w @ self.raised) / self.raised)

    def palma(self):
        return (1 - self.lorenz(0.9)) / self.lorenz(0.4)

    def atkinson(self, aversion):
        relative, power = self.raised / (self.w @ self.raised), 1 - aversion
        if not power:
            return 1 - np.exp(self.w @ np.log(relative))
        return 1 - (self.w @ relative**power) ** (1 / power)


def errors(cube, where, truth):
    """Return the largest error of each measure, for a cube of one scenario and year."""
    gidd, lines, ranks = cube.gidd, [1.0, 2.15, 6.85, 15.0, 40.0], np.arange(1, 100) / 100
    poverty, inequality = gidd.poverty(lines, where=where), gidd.inequality(where=where)
    found = {
        name: poverty[name].to_numpy() - [truth.fgt(line, power) for line in lines]
        for power, name in enumerate(("headcount", "poverty_gap", "poverty_severity"))
    }
    found["watts"] = poverty["watts"].to_numpy() - [truth.watts(line) for line in lines]
    for name in ("gini", "theil", "mld"):
        found[name] = inequality[name].item() - getattr(truth, name)()
    found["palma"] = inequality["palma"].item() - truth.palma()
    for name, each in (("atkinson", [0.1, 0.5, 0.9, 1, 1.5, 2, 3]), ("extended_gini", [2.1, 3, 6])):
        ours = getattr(gidd, name)(each, where=where).to_numpy()
        found[name] = ours - [getattr(truth, name)(aversion) for aversion in each]
    found["lorenz"] = gidd.lorenz(ranks, where=where).to_numpy() - truth.lorenz(ranks)
    levels = gidd.quantiles(ranks, where=where).to_numpy()
    below = truth.ranks[np.searchsorted(truth.y, levels * (1 - 1e-9))]
    up_to = truth.ranks[np.searchsorted(truth.y, levels * (1 + 1e-9), "right")]
    found["quantile_rank"] = ranks - np.clip(ranks, below, up_to)
    return {name: float(np.abs(error).max()) for name, error in found.items()}
