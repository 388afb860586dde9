import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from tests.support import ROOT

from opengidd.core.errors import ConvergenceError, InputError
from opengidd.core.settings import validate
from opengidd.files.text import read_yaml
from opengidd.two_sector.equilibrium import solve
from opengidd.two_sector.model import Policy
from opengidd.two_sector.settings import ACCOUNTS, TwoSectorSettings
from opengidd.two_sector.study import load_study
from opengidd.two_sector.tables import run_experiments

SAM = ROOT / "resources" / "papers" / "essama_nssah_sam.csv"
CURVE = {"a": 2.16, "b": -1.42, "c": 0.08}
SECTORS, GOODS, FACTORS = ["export", "domestic"], ["final", "intermediate"], ["labor", "capital"]


def study_of(sam=SAM, **changes):
    given = read_yaml(ROOT / "config" / "two_sector.yaml")["two_sector"] | changes
    return load_study(validate(TwoSectorSettings, given, "my.yaml"), sam, "my.yaml")


def households(**rural):
    given = read_yaml(ROOT / "config" / "two_sector.yaml")["two_sector"]["households"]
    return given | {"rural": given["rural"] | rural}


def random_economy(seed, folder):
    """One to four groups, in any unit, with taxes, a trade gap, and now and then a zero flow."""
    rng = np.random.default_rng(seed)
    groups = [f"group{n}" for n in range(rng.integers(1, 5))]
    names = [*ACCOUNTS, *groups]
    sam = pd.DataFrame(0.0, names, names)
    sam.loc[FACTORS, SECTORS] = rng.uniform([10, 30], [30, 90], (2, 2))
    if seed % 5 == 1:  # equal factor intensities
        sam.loc[FACTORS, "domestic"] = 3 * sam.loc[FACTORS, "export"]
    sam.loc["intermediate", SECTORS] = rng.uniform(1, 10, 2) * (seed % 5 != 2)
    sam.loc["government", SECTORS] = rng.uniform(0, 0.1, 2) * sam[SECTORS].sum()
    sam.loc["export", "world"] = exports = sam["export"].sum()
    inputs = sam.loc["intermediate"].sum()
    sam.loc["world", "intermediate"] = inputs * rng.uniform(0.1, 0.6) * (seed % 5 != 3)
    sam.loc["world", "final"] = exports * rng.uniform(0.7, 1.1)
    sam.loc["government", GOODS] = rng.uniform(0, 0.3, 2) * sam.loc["world", GOODS]
    sam.loc["domestic", "intermediate"] = inputs - sam["intermediate"].sum()
    sam.loc["domestic", "final"] = sam["domestic"].sum() - sam.loc["domestic"].sum()
    for payer in (*FACTORS, "government", "world"):
        left = sam.loc[payer].sum() - sam[payer].sum()
        sam.loc[groups, payer] = left * rng.dirichlet(np.full(len(groups), 20))
    sam.loc["final", groups] = sam.loc[groups].sum(axis="columns")
    sam *= 10.0 ** rng.integers(-3, 10)
    sam.to_csv(folder / "sam.csv")
    study = study_of(
        folder / "sam.csv",
        households={name: {"population": 1, "lorenz": CURVE} for name in groups},
        elasticities=dict(zip(GOODS, rng.choice([0.3, 0.7, 1, 2, 5], 2).tolist(), strict=True)),
    )
    shock = Policy(
        study.model.base.foreign_transfers + rng.uniform(-0.2, 0.2) * sam.loc["export", "world"],
        *rng.uniform(0.85, 1.2, 3),
        *rng.uniform(-0.05, 0.25, 4),
    )
    return sam, study.model, shock


def armington(composite, imports, home):
    """Equation 2.6."""
    beta, scale = composite.primal_parameters()
    rho, used = 1 / composite.elasticity - 1, beta > 0
    beta, amounts = beta[used], np.array([imports, home])[used]
    return scale * (np.prod(amounts**beta) if rho == 0 else (beta @ amounts**-rho) ** (-1 / rho))


@pytest.mark.parametrize("seed", range(10))
def test_any_sam_is_reproduced_and_a_shock_meets_the_papers_equations(seed, tmp_path):
    sam, model, shock = random_economy(seed, tmp_path)
    base = solve(model, model.base)
    np.testing.assert_allclose(base.consumption, sam.loc["final", list(model.groups)])
    np.testing.assert_allclose(base.imports, sam.loc["world", GOODS])
    np.testing.assert_allclose(base.factors, sam.loc[FACTORS, SECTORS])
    assert base.revenue == pytest.approx(sam.loc["government"].sum())

    new = solve(model, shock)
    world = np.array([shock.final_import_price, shock.intermediate_import_price])
    tariffs = np.array([shock.final_tariff, shock.intermediate_tariff])
    exports = shock.export_price * new.output[0]
    assert world @ new.imports == pytest.approx(exports + shock.foreign_transfers)  # Walras' law
    assert new.home_sales.sum() == pytest.approx(new.output[1])
    np.testing.assert_allclose(new.factors.sum(1), base.factors.sum(1))
    sales = new.producer_prices * new.output
    assert new.revenue == pytest.approx(
        (tariffs * world) @ new.imports + shock.sales_tax * sales[1] + shock.export_tax * exports
    )
    value_added = sales - new.composite_prices[1] * model.intermediate_use * new.output
    np.testing.assert_allclose(
        new.factor_prices[:, None] * new.factors, model.cost_shares * value_added
    )
    home_price = new.producer_prices[1] * (1 + shock.sales_tax)
    demands = new.consumption.sum(), model.intermediate_use @ new.output
    for g, composite in enumerate((model.final, model.intermediate)):
        if demands[g] > 0:
            assert armington(composite, new.imports[g], new.home_sales[g]) == pytest.approx(
                demands[g]
            )
            beta, _ = composite.primal_parameters()
            relative = beta[0] / beta[1] * home_price / (world[g] * (1 + tariffs[g]))
            assert new.imports[g] / new.home_sales[g] == pytest.approx(
                relative**composite.elasticity
            )

    dearer = solve(model, Policy(*(2 * np.array(shock[:4])), *shock[4:]))
    np.testing.assert_allclose(dearer.consumption, new.consumption)  # no money illusion


def test_without_taxes_the_market_does_what_a_planner_would():
    model = study_of().model

    def outputs(x):
        return (
            30 * (x[0] / 20) ** 0.8 * (x[1] / 5) ** 0.2,
            75 * ((50 - x[0]) / 30) ** 0.4 * ((50 - x[1]) / 45) ** 0.6,
        )

    def consumption(x):
        exports, domestic = outputs(x)
        home_inputs = 0.4 * 2 / (5 / (exports / 6) - 0.6 * 3 / x[2])
        imports = (exports + 10 - x[2]) / 1.1
        return (
            100
            * (0.27 * (imports / 27) ** 0.5 + 0.73 * ((domestic - home_inputs) / 73) ** 0.5) ** 2
        )

    best = minimize(lambda x: -consumption(x), [20, 5, 3], method="Nelder-Mead", tol=1e-9)
    state = solve(model, model.base._replace(foreign_transfers=10, final_import_price=1.1))
    assert state.consumption.sum() == pytest.approx(-best.fun, rel=1e-9)
    assert state.output == pytest.approx(outputs(best.x), rel=1e-5)


def test_an_export_tax_is_a_uniform_tariff():
    model = study_of().model  # Lerner's symmetry
    taxed = solve(model, model.base._replace(export_tax=0.2))
    protected = solve(model, model.base._replace(final_tariff=0.25, intermediate_tariff=0.25))
    np.testing.assert_allclose(taxed.consumption, protected.consumption)


def test_poverty_follows_datts_closed_forms():
    tables = run_experiments(study_of(experiments={"boom": {"foreign_transfers": 10}}))
    mean = tables.economy.set_index(["experiment", "variable", "account"])["value"]
    poverty = tables.poverty.set_index(["experiment", "group", "measure"])["value"]
    headcounts = []
    for group, (a, b, c) in {"rural": CURVE.values(), "urban": (1.46, -1.83, -0.15)}.items():
        mu, e = mean["boom", "mean_welfare", group], -(a + b + c + 1)
        m, n = b * b - 4 * a, 2 * b * e - 4 * c
        r, k = np.sqrt(n * n - 4 * m * e * e), b + 2 / mu
        h = -(n + r * k / np.sqrt(k * k - m)) / (2 * m)
        held = -(b * h + e + np.sqrt(m * h * h + n * h + e * e)) / 2
        assert poverty["boom", group, "headcount"] == pytest.approx(h, abs=1e-6)
        assert poverty["boom", group, "poverty_gap"] == pytest.approx(h - mu * held, abs=1e-6)
        headcounts.append(h)
    national = np.dot([0.6, 0.4], headcounts)
    assert poverty["boom", "national", "headcount"] == pytest.approx(national, abs=1e-6)
    assert tables.notes["subject"].tolist() == ["urban"]  # its curve starts downwards


def test_shares_give_back_their_curve_and_a_mean_sets_the_units():
    shares = study_of().distributions["rural"].bin_means(10)
    groups = households(lorenz=None, shares=list(shares / shares.sum()))
    study = study_of(households={name: group | {"mean": 400} for name, group in groups.items()})
    assert vars(study.curves["rural"]) == pytest.approx(CURVE, abs=1e-3)
    assert study.distributions["rural"].mean == pytest.approx(400)
    assert "same units" in study.notes[0].message


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("labor,20", "labor,21", "does not balance: 'export' receives 30 but pays 31"),
        ("labor,20", "labor,2o", "column 'export', row labor: '2o' is not a number"),
        ("labor,20", "labor,NA", "row labor: found 'NA'. Give its value"),
        ("labor,20", "labor,0", "needs it positive"),
        ("35,5", "35,-5", "cannot be negative"),
        ("export,,,", "export,,,4", "row 'export', column 'final' is 4, but the model has no"),
        ("\nrural", "\nrurall", "Did you mean 'rural'"),
        ("\nrural", "\nurban", "two rows are 'urban'"),
        ("world,,,27,3,,,,,\n", "", "no row for world"),
        ("\nworld", "\ntotal,31,,,,,,,,\nworld", "total of 'export' is given as 31"),
    ],
)
def test_a_wrong_sam_is_refused(old, new, words, tmp_path):
    (tmp_path / "sam.csv").write_text(SAM.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"sam.csv.*{words}"):
        study_of(tmp_path / "sam.csv")


def test_order_case_and_totals_are_free_but_a_transposed_sam_is_refused(tmp_path):
    sam = pd.read_csv(SAM, index_col=0)
    sam.T.to_csv(tmp_path / "sam.csv")
    with pytest.raises(InputError, match="transposed"):
        study_of(tmp_path / "sam.csv")
    sam.loc["total"] = sam.sum()
    sam["total"] = sam.sum(axis="columns")
    sam.iloc[::-1].rename(index=str.title, columns={"labor": "Labour"}).to_csv(tmp_path / "sam.csv")
    ownership = study_of(tmp_path / "sam.csv").model.ownership
    np.testing.assert_allclose(ownership, [[0.7, 0.1], [0.3, 0.9]])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"households": households(foreign_share=0.3)}, "'foreign_share' adds up to 1.1"),
        ({"households": households(government_share=None)}, "rural: add 'government_share'"),
        ({"households": households(lorenz=CURVE | {"a": 0.5})}, "rural: 'lorenz' is not a"),
        ({"households": households(mean=3)}, "'mean' for every group or for none"),
        ({"households": households(lorenz=None)}, "either 'lorenz' or 'shares'"),
        ({"households": households(lorenz=None, shares=[40, 30, 20, 10])}, "poorest first"),
        ({"experiments": {"vat": {"sales_tax": 15.4}}}, "vat.sales_tax: give a fraction"),
        ({"experiments": {"vat": {"sale_tax": 0.1}}}, "Did you mean 'sales_tax'"),
        ({"experiments": {"base": {}}}, "Rename that experiment"),
    ],
)
def test_wrong_settings_are_refused(changes, words):
    with pytest.raises(InputError, match=f"my.yaml.*{words}"):
        study_of(**changes)


def test_a_shock_with_no_equilibrium_gives_no_result():
    with pytest.raises(ConvergenceError, match="experiments.flood: no equilibrium"):
        run_experiments(study_of(experiments={"flood": {"foreign_transfers": 500}}))
