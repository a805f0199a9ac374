"""Uses each file of data/additions. test_additions.py runs it on a copy of gmcal that has them."""

from pathlib import Path

import numpy as np
from pytest import approx, raises

import gmcal
from gmcal.cli import main
from gmcal.files.exports import for_simulator
from gmcal.views import view_named, views_for

R = 8.314462618
assert Path(gmcal.__file__).parents[1].samefile(".")

# The kind of measurement is read from a table, judged, fitted by the model, saved and read again.
rows = (f"300,{x},{R * 300 * 1.2 * x * (1 - x) / 1000}" for x in (0.1, 0.3, 0.5, 0.7, 0.9))
Path("table.csv").write_text("\n".join(["T/K,x1,GE (kJ/mol)", *rows]))
start = gmcal.Model.of("Regular", 2, "constant", tau12=0.6, tau21=0.6)
system = gmcal.load("table.csv").replace(components=("short", "rather longer"), model=start)
assert [series.kind for series in system.series] == ["excess Gibbs energy"]
report = gmcal.check(system, lookup=False)
assert report.series[0].mean_error_percent == approx(50)
assert {"poor-fit", "long-name"} <= {finding.code for finding in report.findings}
fitted = gmcal.fit(system, lookup=False).system
assert fitted.liquid(300).excess([0.5, 0.5]) == approx(0.3, rel=1e-3)
gmcal.save(fitted, "saved.xlsx")
saved = gmcal.load("saved.xlsx")
assert (saved.model, saved.series) == (fitted.model, system.series)

# The view has its button and its figure.
assert views_for(system)[-1].name == "excess"
assert view_named("excess").draw(system).panels[0].marks[0].points[2] == approx([0.5, 0.15])

# The export is one of the command's choices.
assert main(["export", "saved.xlsx", "--to", "plain", "--out", "out.txt", "--no-lookup"]) == 0
written = dict(line.split() for line in Path("out.txt").read_text().splitlines())
assert {name: float(value) for name, value in written.items()} == approx(dict(saved.model.values))
constants = {"Tc1": 190, "Pc1": 4600, "omega1": 0.01, "Tc2": 305, "Pc2": 4870, "omega2": 0.1}
with raises(gmcal.InputError, match="does not export Peng-Robinson to Plain"):
    for_simulator(
        system.with_model(gmcal.Model.of("Peng-Robinson", 2, k12=0.01, **constants)), "plain"
    )

# The phase gives the lens of two ideal solutions, and the proof sees it.
alloy = gmcal.System(("copper", "nickel"), start.with_values({"tau21": -0.6}))
k = np.exp(np.array([13260, 17480]) / R * (1 / 1550 - 1 / np.array([1358, 1728])))
liquid = (1 - k[1]) / (k[0] - k[1])
feed = liquid * (1 + k[0]) / 2
lens = gmcal.flash(alloy, [feed, 1 - feed], 1550)
assert lens.kinds == ("solid", "liquid")
assert lens.phases[:, 0] == approx([k[0] * liquid, liquid])
assert gmcal.stability(alloy, [feed, 1 - feed], 1550).distance < -1e-3
assert gmcal.stability(alloy, [0.9, 0.1], 1550).stable
