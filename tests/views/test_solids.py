"""What the views, reports and exports say of solids."""

from dataclasses import replace

import numpy as np
import pytest

import gmcal
from gmcal import Solid
from gmcal.bundled import EXAMPLES
from gmcal.files.exports.formats import for_simulator
from gmcal.gui.render.export import to_image
from gmcal.gui.report import compose
from gmcal.knowledge.filling import as_another
from gmcal.views import Options, view_named, views_for
from gmcal.views.by_mass import weighed
from gmcal.views.dressing import dressed
from gmcal.views.fields import formula, solid_symbols
from gmcal.views.figure import Text
from gmcal.views.look import Look
from gmcal.views.monochrome import shape_of
from tests.melting_sweep import random_binary
from tests.systems import case_system

HYDRATE = gmcal.load(EXAMPLES / "ternary_hydrate.xlsx")
BINARY = gmcal.load(EXAMPLES / "binary_monotectic.xlsx")


def draw(name, system=HYDRATE, **options):
    return view_named(name).draw(system, Options(**options))


def points_of(figure, label):
    points = np.vstack([t.points for t in figure.traces() if t.label == label])
    return points[np.isfinite(points).all(axis=1)]


def with_hydrate(gibbs):
    return HYDRATE.replace(solids=[HYDRATE.solids[0], replace(HYDRATE.solids[1], gibbs=gibbs)])


@pytest.mark.parametrize("by_mass", [False, True])
@pytest.mark.parametrize("system", [HYDRATE, BINARY], ids=["ternary", "binary"])
def test_each_label_names_the_phases_that_a_flash_finds_under_it(system, by_mass):
    marks = draw("diagram", system, by_mass=by_mass).panels[0].marks
    labels = [m for m in marks if isinstance(m, Text) and m.towards == (0, 0)]
    assert len(labels) >= 4
    for label in labels:
        (x,), t = label.points, None
        if system.size == 2:
            x, t = np.array([x[0], 1 - x[0]]), x[1] + 273.15
        found = gmcal.flash(
            system, weighed(x, 1 / np.array(system.molar_masses)) if by_mass else x, t
        )
        assert formula(found.kinds, found.names, solid_symbols(system.solids)) == label.text


def test_no_two_fields_or_curves_look_alike_in_grey():
    for system in (HYDRATE, BINARY):
        legend = dressed(view_named("diagram"), system, Options(), Look(grey=True)).legend()
        assert len({shape_of(style) for style in legend.values()}) == len(legend)


def test_a_click_flashes_with_the_solids_that_have_a_g():
    feed = (0.7, 0.2, 0.1)
    legend = " ".join(draw("diagram", feed=feed).legend())
    assert "Solid trihydrate, 16.2 %" in legend and "Liquid II" in legend
    figure = draw("diagram", with_hydrate(None), feed=feed)
    assert "Solid trihydrate" not in " ".join(figure.legend()) and "Liquid II" in str(
        figure.legend()
    )
    assert figure.notes == ["The solid “trihydrate” has no g yet, so the model leaves it out."]


def test_a_tangent_from_a_solid_touches_the_surface():
    lines = points_of(draw("surface"), "Tangent from a solid").reshape(-1, 2, 4)
    liquid, levels = HYDRATE.liquid(), {s.composition: s.gibbs for s in HYDRATE.solids}
    assert len(lines) > 8
    for line in lines:
        wet, solid = sorted(line, key=lambda end: tuple(end[:3].round(12)) in levels)
        x = np.maximum(wet[:3], 1e-99)
        assert (
            wet[3] == pytest.approx(liquid.gibbs(x))
            and solid[3] == levels[tuple(solid[:3].round(12))]
        )
        assert (np.log(x) + liquid.ln_gamma(x)) @ solid[:3] == pytest.approx(solid[3])


def test_binaries_tells_a_gap_that_a_solid_hides():
    figure = draw("binaries")
    assert figure.panels[2].title.endswith("a gap that a solid hides")
    assert "Two liquids" not in figure.legend() and "Common tangent" not in figure.legend()
    assert [0.75, -1.62] in points_of(figure, "Solid").tolist()


def test_views_of_the_liquid_alone_warn_where_a_solid_would_come_out():
    for name in ("cut", "plane", "distance"):
        assert not draw(name).notes
        (note,) = draw(name, with_hydrate(-1.8)).notes
        assert "“trihydrate” lies below the plane of tie-line 2" in note
    sound = case_system("ternary_nrtl_coherent")
    assert not draw("extraction", sound.replace(solids=[Solid("ice", (0, 1, 0), 0.1)])).notes
    (note,) = draw("extraction", sound.replace(solids=[Solid("ice", (0, 1, 0), -0.05)])).notes
    assert note.startswith("Solid “ice” would come out of S")


def test_the_solubility_view_has_the_measured_points_and_curves_that_are_saturated():
    figure, series = draw("solids"), HYDRATE.series[0]
    measured = figure.panels[0].marks[1].points
    assert measured[:, 1] == pytest.approx(series.x3)
    for share, x3 in points_of(figure, f"Model: {series.name}")[::20]:
        x = np.maximum([(1 - share) * (1 - x3), share * (1 - x3), x3], 1e-99)
        assert np.log(x3) + HYDRATE.liquid().ln_gamma(x)[2] == pytest.approx(-3.6, abs=1e-6)
    by_mass = draw("solids", by_mass=True).panels[0].marks[1].points
    assert by_mass[:, 1] == pytest.approx(weighed(series.fractions(), HYDRATE.molar_masses)[:, 2])


def test_reports_list_the_solids_and_a_simulator_is_told_that_they_are_left_out():
    text = "".join(b for b in compose(gmcal.check(BINARY)).blocks if isinstance(b, str))
    assert "pure solute B: melts at 335.15 K, ΔH = 11000 J/mol" in text
    assert "Monotectic at 48.54 °C" in text and "two liquids between 48.54 °C" in text
    assert "“trihydrate”" in for_simulator(HYDRATE, "thermo").remarks[-1]


AWKWARD = {
    "no parameters": HYDRATE.replace(model=HYDRATE.model.blanked()),
    "no g": BINARY.replace(solids=[Solid(s.name, s.composition) for s in BINARY.solids]),
    "compounds": random_binary(11),
    "all solid": HYDRATE.replace(
        data=(), solids=[Solid(f"<i>{k}", np.eye(3)[k], -5.0) for k in range(3)]
    ),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_any_system_with_solids_draws_something_in_every_view(qapp, name):
    for view in views_for(AWKWARD[name]):
        if not view.group:
            figure = view.draw(AWKWARD[name], Options(flat=True))
            assert figure.panels or figure.notes
            assert len(set(to_image(figure, dpi=30).constBits())) > 20


def test_a_listed_melting_point_goes_when_its_component_becomes_another_compound():
    listed = Solid("solid", (0, 1), None, 278.65, 9870, source="CRC Handbook")
    system = BINARY.replace(components=("hexane", "benzene"), data=(), solids=[listed])
    assert as_another(system, 1, "71-43-2").solids == (listed,)
    assert as_another(system, 1, "toluene").solids == (Solid("solid", (0, 1)),)


def test_a_gap_under_the_liquidus_is_blamed_on_the_solid():
    solids = [BINARY.solids[0], replace(BINARY.solids[1], melting_K=393.15)]
    titles = [finding.title for finding in gmcal.check(BINARY.replace(solids=solids)).findings]
    assert titles[0].startswith("A solid takes the place of the two liquids")
    assert titles[2].startswith("The model misses “liquidus of solute B” by")


@pytest.mark.parametrize(
    ("melting", "heat", "doubt"),
    [
        (278.65, 9870, ""),
        (5.5, 9870, "melting point in K is 5.5 here"),
        (278.65, 2360, "heat of fusion in J/mol is 2360 here, and 9870"),
    ],
)
def test_a_solids_constants_are_set_beside_the_tables(melting, heat, doubt):
    benzene = Solid("benzene", (1, 0, 0), melting_K=melting, fusion_J_mol=heat)
    system = gmcal.load(EXAMPLES / "ternary_nrtl_coherent.xlsx").replace(solids=[benzene])
    said = [f.message for f in gmcal.check(system).findings if f.code == "unusual-constant"]
    assert len(said) == bool(doubt) and doubt in "".join(said)
