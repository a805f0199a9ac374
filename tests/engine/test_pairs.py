"""What the tie-lines alone say of each pair, and what the verdict makes of it."""

import numpy as np

import gmcal
from gmcal.models import Model
from gmcal.validation.leads import has_line_on_edge, leads
from tests.shared_data import given, needs_shared
from tests.systems import case_system, nrtl
from tests.verdicts import records, system_of


def inner_lines(system, start, stop):
    binodal = gmcal.phase_diagram(system).regions[0].binodal
    return binodal[(np.linspace(start, stop, 7) * len(binodal)).astype(int)].round(4)


def trends(ends):
    return [lead.trend for lead in leads(ends).values()]


def test_tie_lines_lead_to_both_edges_of_a_band_and_to_one_of_a_dome():
    assert trends(inner_lines(nrtl(0.2, 0.1, 1.5, 3.5, 1.0, 4.0), 0.2, 0.8))[1:] == ["long"] * 2
    assert trends(inner_lines(case_system("ternary_nrtl_coherent"), 0.2, 0.9)) == [
        "close",
        "close",
        "long",
    ]
    assert "long" not in trends(inner_lines(case_system("ternary_island"), 0.05, 0.95))


def test_the_nearest_edge_is_no_evidence():
    """The tie-lines come within 0.2 of ethanol + water, and within 0.41 of water + toluene."""
    assert trends(given("fit_picks_wrong_edge").measured_ends) == ["close", "close", "long"]


def test_one_tie_line_beside_an_edge_is_no_evidence():
    system = case_system("ternary_nrtl_coherent")
    report = gmcal.check(system.replace(tie_lines=system.tie_lines[1:2], pairs={}), lookup=False)
    assert report.verdict == "doubtful" and report.findings[0].code == "unconfirmed-split"


def test_mixing_a_pair_to_which_the_tie_lines_lead_is_a_warning():
    island = case_system("ternary_island")
    report = gmcal.check(given("fit_picks_wrong_edge").replace(model=island.model), lookup=False)
    (finding,) = (f for f in report.findings if f.code == "missing-split")
    assert (finding.severity, finding.pair) == ("warning", (1, 2))


def test_each_pair_has_a_row_and_the_banner_names_what_it_assumed():
    system = case_system("ternary_nrtl_coherent").replace(
        components="abc", pairs={"1-2": "miscible"}
    )
    report = gmcal.check(system)
    rows = report.to_dict()["pairs"]
    assert [(row["state"], row["model"]) for row in rows.values()] == [
        ("miscible", "miscible"),
        ("unknown", "miscible"),
        ("partially miscible", "partially miscible"),
    ]
    assert "declared" in rows["1-2"]["from"] and "stay long" in rows["2-3"]["from"]
    assert report.reason.endswith("It is assumed that a + c mix.")
    assert "assumed" not in gmcal.check(system.declare((0, 2), "miscible")).reason
    blank = gmcal.check(system.replace(model=Model.of("NRTL", 3))).to_dict()["pairs"]
    assert blank["2-3"] == rows["2-3"] | {"model": "unknown"}


@needs_shared
def test_the_leads_agree_with_what_the_archive_measured_of_the_pairs():
    long = {"miscible": [], "partially miscible": []}
    for record in records("isotherms"):
        ends = system_of(record).measured_ends
        for (i, j), lead in leads(ends).items():
            state = record["pairs"].get(f"{i + 1}-{j + 1}")
            if state and not has_line_on_edge(ends, (i, j)):
                long[state].append(lead.trend == "long")
    assert sum(long["miscible"]) <= 2 and np.mean(long["partially miscible"]) > 0.75
