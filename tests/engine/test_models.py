"""The models against thermodynamic identities, 50-digit arithmetic, and the library thermo."""

import mpmath
import numpy as np
import pytest
import thermo
from hypothesis import given
from hypothesis import strategies as st

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.equilibrium.gaps import pair_state
from gmcal.equilibrium.miscibility import miscibility_map, onto_boundary, published_boundary
from gmcal.equilibrium.spinodal import determinants
from gmcal.models import Model, load_user_equation
from gmcal.system import ExcessEnthalpy, System
from tests.systems import case_system, matrix_model, nrtl, random_ternary

B = np.array([[0, 420.0, -130], [260, 0, 610], [90, 350, 0]])
ALPHA = np.array([[0, 0.2, 0.3], [0.2, 0, 0.47], [0.3, 0.47, 0]])
R, Q, V = np.array([[2.1, 0.92, 3.2], [1.97, 1.4, 2.4], [58.7, 18.1, 89.4]])
fractions = st.lists(st.floats(1e-6, 1), min_size=3, max_size=3).map(lambda x: np.array(x) / sum(x))


def counterparts(t, x):
    state = {"T": t, "xs": list(x)}
    return [
        (
            matrix_model("NRTL", B, "A/T", "A", ALPHA),
            thermo.NRTL(**state, tau_bs=B.tolist(), alpha_cs=ALPHA.tolist()),
        ),
        (
            matrix_model("UNIQUAC", B, "A/T", "A", r=R, q=Q),
            thermo.UNIQUAC(**state, rs=list(R), qs=list(Q), tau_bs=(-B).tolist()),
        ),
        (
            matrix_model("Wilson", B, "A/T", "A", v=V),
            thermo.Wilson(
                **state, lambda_as=np.log(V / V[:, None]).tolist(), lambda_bs=(-B).tolist()
            ),
        ),
    ]


@given(fractions, st.floats(270, 420))
def test_activities_and_enthalpy_agree_with_thermo(x, t):
    for ours, theirs in counterparts(t, x.tolist()):
        assert np.exp(ours.at(t).ln_gamma(x)) == pytest.approx(theirs.gammas(), rel=1e-10)
        (heat,) = ours.at(t).evaluate(ExcessEnthalpy.recipe, x)
        assert heat == pytest.approx(theirs.HE(), rel=1e-8, abs=1e-8)


@given(st.integers(0, 500), fractions)
def test_euler_and_gibbs_duhem(seed, x):
    liquid = random_ternary(seed).liquid()
    ln_gamma, response = liquid.response(x)
    assert x @ ln_gamma == pytest.approx(liquid.excess(x), abs=1e-10)
    assert x @ response == pytest.approx(x, abs=1e-9 * np.abs(response).max())


@pytest.mark.parametrize(
    "name", ["ternary_uniquac", "ternary_three_liquids_fnrtl", "ternary_model3"]
)
def test_edges_and_corners_are_finite(name):
    liquid, x = case_system(name).liquid(), np.hstack([np.eye(3), (1 - np.eye(3)) / 2])
    assert np.isfinite(liquid.ln_gamma(x)).all()
    assert liquid.gibbs(x)[:3] == pytest.approx(0, abs=1e-14)


def precise_determinants(model, x):
    """NRTL written afresh, and differentiated numerically in 50 digits."""
    values = {name: mpmath.mpf(value) for name, value in model.values.items()}

    def gibbs(x1, x2):
        z, total = (x1, x2, 1 - x1 - x2), 0
        for i in range(3):
            tau = [values.get(f"tau{j + 1}{i + 1}", 0) for j in range(3)]
            alpha = [values.get(f"alpha{min(i, j) + 1}{max(i, j) + 1}", 0) for j in range(3)]
            weights = [z[j] * mpmath.exp(-alpha[j] * tau[j]) for j in range(3)]
            total += z[i] * (mpmath.log(z[i]) + mpmath.fdot(tau, weights) / sum(weights))
        return total

    with mpmath.workdps(50):
        orders = ((2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2), (0, 3))
        g11, g12, g22, a, b, c, d = (mpmath.diff(gibbs, tuple(x[:2]), n) for n in orders)
        s1, s2 = a * g22 + g11 * c - 2 * g12 * b, b * g22 + g11 * d - 2 * g12 * c
        found = g11 * g22 - g12**2, s1 * g22 - s2 * g12, s2 * g11 - s1 * g12
        return np.array(found, dtype=float)


@pytest.mark.parametrize("name", ["ternary_nrtl_incoherent", "ternary_false_split"])
def test_every_plait_root_is_one_in_fifty_digits(name):
    system = case_system(name)
    x = np.array([0.25, 0.125, 0.625])
    assert determinants(system.liquid(), x) == pytest.approx(precise_determinants(system.model, x))
    for point in gmcal.phase_diagram(system).plait_points:
        beside = point.x * [1.01, 1, 0.99] / (point.x @ [1.01, 1, 0.99])
        at, off = (np.abs(precise_determinants(system.model, z)) for z in (point.x, beside))
        assert np.all(at < 1e-4 * off)


def test_f_nrtl_with_factors_of_one_is_nrtl():
    plain, x = case_system("ternary_nrtl_coherent").model, [0.2, 0.5, 0.3]
    richer = Model.of("F-NRTL", 3, **plain.values)
    assert richer.at(300).ln_gamma(x) == pytest.approx(plain.at(300).ln_gamma(x), rel=1e-14)


@pytest.mark.parametrize("form", ["a+b/T", "extended", "quadratic", "constant"])
@pytest.mark.parametrize("name", ["binary_no_data", "binary_uniquac"])
def test_another_form_is_the_same_model_at_that_temperature(name, form):
    model, x = case_system(name).model, [0.3, 0.7]
    assert model.with_form(form, 310).at(310).ln_gamma(x) == pytest.approx(
        model.at(310).ln_gamma(x)
    )


@given(st.floats(-1000, 4000), st.floats(-1000, 4000))
def test_wilson_never_splits(first, second):
    model = Model.of("Wilson", 2, A12=first, A21=second, v1=18, v2=130)
    assert not len(pair_state(model.at(300)).gaps)


def test_the_miscibility_boundary_passes_through_the_known_points():
    tau, known = np.array([[-3, 0, 2, 4], [7.071331, 2.445353, 0.359979, -1.107258]])
    assert np.stack(onto_boundary(tau, known, 0.2)) == pytest.approx(
        np.stack([tau, known]), abs=2e-6
    )
    (curve,) = miscibility_map(0.2).boundary
    curve = curve[np.argsort(curve[:, 0])]
    assert np.interp(tau, *curve.T) == pytest.approx(known, abs=3e-3)
    assert published_boundary(tau) == pytest.approx(known, abs=0.06)


@pytest.mark.parametrize(("column", "row"), [(20, 20), (40, 30), (44, 64), (64, 44), (30, 68)])
def test_the_map_counts_the_gaps_that_the_pair_has(column, row):
    found = miscibility_map(0.42)
    model = Model.of(
        "NRTL", 2, "constant", tau12=found.tau[column], tau21=found.tau[row], alpha12=0.42
    )
    fields = found.least_curvature, found.second_gap
    assert sum(field[row, column] < 0 for field in fields) == len(pair_state(model.at(300)).gaps)


def test_a_users_model_gets_plait_points_and_a_proof():
    """For gᴱ = A x1 x2 (x1 + x2), the plait point has x1 = x2 = 1/√(2 A)."""
    model = Model.of(load_user_equation(EXAMPLES / "margules.py"), 3, E1=3.0, E2=3.0)
    system = System("abc", model, 300)
    (point,) = gmcal.phase_diagram(system).plait_points
    assert point.x[:2] == pytest.approx([6**-0.5] * 2, abs=1e-9)
    assert gmcal.stability(system, gmcal.flash(system, [0.45, 0.45, 0.1]).phases[0]).stable


def test_a_users_model_may_use_math_and_numpy(tmp_path):
    file = tmp_path / "own.py"
    file.write_text(
        "import math\nimport numpy as np\n"
        "def excess_gibbs(x, T, p):\n"
        "    return p[0] * np.prod(x[:2]) * math.exp(x[0] / T) + np.log(1 + x[0] * x[1])"
        " + np.tanh(x @ x) + np.sum(x**2) + (1 + x[0]) ** p[0] + math.sqrt(1 + x[1])\n"
    )
    value = Model.of(load_user_equation(file), 2, E1=2.0).at(300).excess([0.4, 0.6])
    rest = np.tanh(0.52) + 0.52 + 1.4**2 + 1.6**0.5
    assert value == pytest.approx(2 * 0.24 * np.exp(0.4 / 300) + np.log(1.24) + rest)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("def excess_gibbs(x, T, p):\n    return x[0] if x[0] > 0.5 else x[1]\n", "line 2"),
        ("x = (", "could not be run"),
        ("x = 1", "must define the function"),
    ],
)
def test_a_faulty_model_file_is_explained(tmp_path, source, words):
    (tmp_path / "own.py").write_text(source)
    with pytest.raises(gmcal.InputError, match=words):
        Model.of(load_user_equation(tmp_path / "own.py"), 3)


def test_overflowing_parameters_never_give_an_answer():
    system = nrtl(-9000, 1, 1, 1, 1, 1)
    with pytest.raises(gmcal.ConvergenceError):
        gmcal.flash(system, [0.3, 0.3, 0.4])
    assert gmcal.check(system).verdict == "incoherent"
