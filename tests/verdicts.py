"""Real isotherms and sets with what is known of them, scored by no rule of gmcal's."""

import json
from functools import cache

import numpy as np

from gmcal.models import Model
from gmcal.system import System, TieLine
from tests.shared_data import SHARED


@cache
def records(name):
    lines = (SHARED / "verdicts" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    return [json.loads(line) for line in lines]


def system_of(record, named=False):
    """An isotherm's `pairs` are the answer key, and are not declared."""
    size = len(record["components"])
    model = Model.of(
        record.get("model", "NRTL"), size, record.get("form"), **record.get("parameters", {})
    )
    temperatures = record.get("tie_line_temperatures_K") or [None] * len(record["tie_lines"])
    return System(
        record["components"] if named else [""] * size,
        model,
        record["temperature_K"] if size > 2 else None,
        [TieLine(*ends, t) for ends, t in zip(record["tie_lines"], temperatures, strict=True)],
        molar_masses=record["molar_masses"],
    )


def contradicted(record, found):
    """The pairs that the JSON of a check splits though they mix, and mixes though they split."""
    return tuple(
        [
            key
            for key, known in record["pairs"].items()
            if known == state and bool(found["gaps"][key]) == splits
        ]
        for state, splits in (("miscible", True), ("partially miscible", False))
    )


def worst_trace(found):
    """The largest median factor by which a component, in the first or the second liquid, is off."""
    measured = np.array([line["measured"] for line in found["tie_lines"]])
    model = np.array(
        [np.resize(line["model"][:2], measured.shape[1:]) for line in found["tie_lines"]]
    )
    folds = [1.0]
    for x, y in zip(
        measured.reshape(len(measured), -1).T, model.reshape(len(model), -1).T, strict=True
    ):
        if (judged := x >= 0.001).any():
            folds.append(
                np.exp(np.median(np.abs(np.log(np.maximum(y[judged], 1e-300) / x[judged]))))
            )
    return float(max(folds))
