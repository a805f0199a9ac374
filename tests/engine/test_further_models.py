"""The further models against their printed equations, written afresh in 40 digits."""

import pickle
from itertools import combinations, permutations

import mpmath
import numpy as np
import pytest

import gmcal
from gmcal.equilibrium.gaps import pair_state
from gmcal.equilibrium.miscibility import miscibility_map
from gmcal.files.exports.formats import TABLES, for_simulator, judged, typeset
from gmcal.fitting import combine_binaries
from gmcal.fitting.tau import solve_tau
from gmcal.knowledge.starting import predicted
from gmcal.models import Model, equations
from gmcal.numerics.simplex import lattice
from gmcal.system import System, TieLine
from gmcal.system.reordering import reordered
from tests.systems import case_system

RICHER = ("NRTL-x", "NRTL-Wohl", "NRTL-Wohl-all", "NRTL-2alpha")
FURTHER = (*RICHER, "Margules", "van Laar")


def random_model(name, size, seed=0):
    random, blank = np.random.default_rng(seed), Model.of(name, size, "constant")
    spans = {"alpha": (0.15, 0.45), "t": (-4, 4), "w": (-0.5, 0.5), "u": (-2, 5)}
    return blank.with_values(
        {p.name: round(random.uniform(*spans.get(p.stem, (0.3, 3))), 4) for p in blank.parameters}
    )


def printed(name, v, x):
    """gᴱ/RT of a ternary."""
    x1, x2, x3 = x
    x = dict(zip("123", x, strict=True))
    if name == "Margules":
        halves = sum(v.values()) / 2 * x1 * x2 * x3
        return halves + sum(v["A" + j + i] * x[i] ** 2 * x[j] for i, j in permutations("123", 2))
    if name == "van Laar":
        total = 0
        for i, j in combinations("123", 2):
            a, b, both = v["A" + i + j], v["A" + j + i], x[i] + x[j]
            y = x[i] / both
            total += both**2 * a * b * y * (1 - y) / (a * y + b * (1 - y))
        return total

    def tau(i, j):
        if i == j or name != "NRTL-x":
            return v.get("tau" + i + j, 0)
        return (v["tau" + i + j + i] * x[i] + v["tau" + i + j + j] * x[j]) / (x[i] + x[j])

    total = 0
    for i in "123":
        alpha = {j: v.get("alpha" + j + i, v.get("alpha" + i + j, 0)) for j in "123"}
        weights = {j: x[j] * mpmath.exp(-alpha[j] * tau(j, i)) for j in "123"}
        total += x[i] * sum(tau(j, i) * weights[j] for j in "123") / sum(weights.values())
    if "Wohl" in name:
        top = v["t123"] * x1 + v["t213"] * x2 + v["t312"] * x3
        total += x1 * x2 * x3 * top / (1 + v["u123"] * x1 * x2 * x3)
    for i, j in combinations("123", 2) if name == "NRTL-Wohl-all" else ():
        top = v["w" + i + j] * x[i] + v["w" + j + i] * x[j]
        total += x[i] * x[j] * top / (1 + v["u" + i + j] * x[i] * x[j])
    return total


@pytest.mark.parametrize("name", FURTHER)
def test_activities_follow_the_printed_equation_even_in_a_corner(name):
    model = random_model(name, 3)

    def whole(*n):
        return sum(n) * printed(name, model.values, [k / sum(n) for k in n])

    for x in ([0.2, 0.5, 0.3], [1e-9, 3e-9, 1 - 4e-9], [0.6, 0.4 - 1e-7, 1e-7]):
        with mpmath.workdps(40):
            expected = [
                float(mpmath.diff(whole, x, order)) for order in np.eye(3, dtype=int).tolist()
            ]
        assert model.at(300).ln_gamma(x) == pytest.approx(expected, rel=1e-9, abs=1e-12)
    corners = model.at(300).ln_gamma(np.eye(3))
    assert corners == pytest.approx(model.at(300).ln_gamma(np.eye(3) + 1e-12), abs=1e-9)


@pytest.mark.parametrize("name", ["Margules", "van Laar"])
def test_the_coefficients_are_ln_gamma_at_infinite_dilution(name):
    liquid = Model.of(name, 2, A12=1.6, A21=0.9).at(300)
    assert liquid.ln_gamma(np.eye(2)) == pytest.approx(np.array([[0, 1.6], [0.9, 0]]), abs=1e-12)
    # A regular solution splits above A = 2, at ln(x / (1 − x)) = A (2x − 1).
    assert not len(pair_state(Model.of(name, 2, A12=1.99, A21=1.99).at(300)).gaps)
    a = np.log(9) / 0.8
    assert pair_state(Model.of(name, 2, A12=a, A21=a).at(300)).gaps[0] == pytest.approx([0.1, 0.9])


@pytest.mark.parametrize("name", RICHER)
@pytest.mark.parametrize("case", ["ternary_nrtl_coherent", "binary_closed_loop"])
def test_nrtl_carries_over_exactly_and_can_still_be_exported(name, case):
    plain = case_system(case)
    richer = plain.model.with_equation(equations()[name])
    x = lattice(plain.size, 4) / 4
    assert richer.at(310).ln_gamma(x) == pytest.approx(plain.model.at(310).ln_gamma(x), abs=1e-12)
    assert richer.as_plainest == plain.model
    assert for_simulator(plain.replace(model=richer), "thermo") == for_simulator(plain, "thermo")


@pytest.mark.parametrize("name", FURTHER)
def test_renumbering_and_faces_keep_the_liquid(name):
    system, x = System("abcd", random_model(name, 4), 300), np.array([0.1, 0.2, 0.3, 0.4])
    order = [2, 0, 3, 1]
    assert reordered(system, order).liquid().ln_gamma(x[order]) == pytest.approx(
        system.liquid().ln_gamma(x)[order]
    )
    x, face = np.array([0.5, 0, 0.3, 0.2]), [3, 0, 2]
    assert system.face(face).liquid().ln_gamma(x[face]) == pytest.approx(
        system.liquid().ln_gamma(x)[face]
    )


@pytest.mark.parametrize("name", FURTHER)
def test_binaries_combine_and_forms_change_without_loss(name):
    whole = System("abc", random_model(name, 3), 300)
    joined = combine_binaries([whole.face(pair) for pair in ((0, 1), (2, 0), (1, 2))], 300).model
    kept = {p.name for p in joined.parameters if len(p.owners) == 2}
    assert {k: joined.values[k] for k in kept} == {k: whole.model.values[k] for k in kept}
    x = [0.2, 0.5, 0.3]
    extended = whole.model.with_form("extended", 300)
    assert extended.at(300).ln_gamma(x) == pytest.approx(whole.liquid().ln_gamma(x))


@pytest.mark.parametrize("name", FURTHER)
def test_stability_is_proved_and_agrees_with_a_dense_grid(name):
    liquid = (system := System("abc", random_model(name, 3, seed=1), 300)).liquid()
    grid = (lattice(3, 150) + 1e-9) / (150 + 3e-9)
    # Two of these lie by a corner, where a ratio of the other two fractions has no limit.
    for x in np.array([[0.3, 0.3, 0.4], [1e-4, 2e-4, 0.9997], [1 - 2e-7, 1e-7, 1e-7]]):
        found = gmcal.stability(system, x)
        least = (liquid.gibbs(grid) - (np.log(x) + liquid.ln_gamma(x)) @ grid).min()
        assert found.proved, found.reason
        assert found.lower_bound <= least
        assert found.distance == pytest.approx(least, abs=0.01)


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("van Laar", {"A12": -1.0}, "same sign"),
        ("NRTL-Wohl", {"u123": -27.5}, "above −27"),
        ("NRTL-Wohl-all", {"u23": -4.0}, "above −4"),
    ],
)
def test_a_denominator_that_can_vanish_never_gives_an_answer(name, values, words):
    system = System("abc", random_model(name, 3).with_values(values), 300)
    report = gmcal.check(system, lookup=False)
    assert report.verdict == "incoherent"
    assert words in report.findings[0].message
    for ask in (gmcal.flash, gmcal.stability):
        with pytest.raises(gmcal.ConvergenceError):
            ask(system, [0.98, 0.01, 0.01])


def test_van_laar_may_have_an_ideal_pair():
    system = System("abc", Model.of("van Laar", 3, A13=3.0, A31=3.0), 300)
    phases = gmcal.flash(system, [0.45, 0.1, 0.45]).phases
    assert len(phases) == 2
    assert gmcal.stability(system, phases[0]).stable


@pytest.mark.parametrize("name", FURTHER)
def test_it_is_saved_printed_and_sent_to_another_process_whole(name, tmp_path):
    system = System("abc", model := random_model(name, 3), 300)
    assert gmcal.load(gmcal.save(system, tmp_path / "a.xlsx")) == system
    assert pickle.loads(pickle.dumps(system)) == system
    table = TABLES["parameters"](judged(system, lookup=False))
    cells = [cell for block in table.blocks for row in block.rows for cell in row]
    assert sum(not isinstance(cell, str) for cell in cells) == len(model.parameters)
    assert name in typeset(table, "latex")
    with pytest.raises(gmcal.InputError, match=name):
        for_simulator(system, "chemsep")


@pytest.mark.parametrize("name", ["Margules", "van Laar", "NRTL-2alpha", "NRTL-Wohl-all"])
def test_a_tie_line_gives_back_the_two_interactions(name):
    model = random_model(name, 2)
    model = model.with_values(dict(zip(model.values, (2.2, 3.1), strict=False)))
    low, high = pair_state(model.at(300)).gaps[0]
    solved = solve_tau(System("ab", model, None, [TieLine((low, 1 - low), (high, 1 - high), 300)]))
    assert [*solved.tau12, *solved.tau21] == pytest.approx([2.2, 3.1])


def test_the_map_of_unequal_alphas_counts_the_gaps_that_the_pair_has():
    found = miscibility_map((0.2, 0.55), rough=True)
    for column, row in np.random.default_rng(0).integers(len(found.tau), size=(12, 2)):
        taus = {"tau12": found.tau[column], "tau21": found.tau[row]}
        model = Model.of("NRTL-2alpha", 2, "constant", **taus, alpha12=0.2, alpha21=0.55)
        fields = found.least_curvature, found.second_gap
        assert sum(field[row, column] < 0 for field in fields) == len(
            pair_state(model.at(300)).gaps
        )


@pytest.mark.parametrize("name", ["NRTL-x", "van Laar"])
def test_a_prediction_from_the_names_splits_the_right_pair(name):
    system = predicted(System(("water", "ethanol", "toluene"), Model.of(name, 3), 298.15))
    gaps = [len(pair_state(system.liquid().face(pair)).gaps) for pair in system.all_pairs]
    assert gaps == [0, 1, 0]


def test_exchanged_indices_are_noticed_with_both_alphas():
    given = case_system("ternary_nrtl_coherent")
    model = given.model.with_equation(equations()["NRTL-2alpha"]).with_values({"alpha32": 0.21})
    swapped = {
        p.name: model.values[p.stem + p.name[:-3:-1]]
        for p in model.parameters
        if p.owners == (1, 2)
    }
    report = gmcal.check(given.replace(model=model.with_values(swapped)), lookup=False)
    (finding,) = (f for f in report.findings if f.code == "other-convention")
    assert finding.remedies[0].system.model.select((1, 2)) == model.select((1, 2))


def test_a_pasted_table_keeps_unequal_alphas_and_never_drops_wohl_terms(tmp_path):
    def pasted(name):
        system = System(("water", "ethanol", "toluene"), random_model(name, 3), 300)
        text = typeset(TABLES["parameters"](judged(system, lookup=False)), "csv")
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return system.model, gmcal.load(tmp_path / "table.csv", lookup=False, temperature_K=300)

    model, read = pasted("NRTL-2alpha")
    assert read.model.values == pytest.approx(model.values, abs=0.006)
    assert any("αij differs" in text for text in read.assumptions)
    with pytest.raises(gmcal.InputError, match="NRTL-Wohl has terms"):
        pasted("NRTL-Wohl")
