"""Turn a recorded calculation into straight-line code that runs on arrays or intervals."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from gmcal.numerics.expression import Node, Number, ancestry, provided
from gmcal.numerics.interval import Interval

_SOURCE = {
    "add": "{} + {}",
    "subtract": "{} - {}",
    "multiply": "{} * {}",
    "divide": "{} / {}",
    "negate": "-{}",
    "square": "square({})",
    "exp": "exp({})",
    "log": "log({})",
    "sqrt": "sqrt({})",
    "fraction": "fraction({})",
    "provided": "provided({}, {})",
}
_FUNCTIONS = ("square", "exp", "log", "sqrt")
_FOR_ARRAYS = {name: getattr(np, name) for name in _FUNCTIONS} | {
    "constant": np.float64,
    "fraction": lambda value: value,
    "provided": provided,
}
_FOR_FLOATS = _FOR_ARRAYS | {name: getattr(math, name) for name in ("exp", "log", "sqrt")}
_FOR_FLOATS |= {"constant": float, "square": lambda value: value * value}
_FOR_INTERVALS = {
    name: getattr(Interval, name) for name in (*_FUNCTIONS, "fraction", "provided")
} | {"constant": Interval}


class Program:
    """Computes the outputs from the inputs, in whichever arithmetic it is called with."""

    def __init__(self, inputs: Sequence[Node], outputs: Sequence[Node], steps: list[Node]) -> None:
        code = compile(_write(inputs, outputs, steps), "<gmcal kernel>", "exec")

        def link(functions: dict[str, Any]) -> Callable[..., tuple[Number, ...]]:
            namespace = {"inf": np.inf, "nan": np.nan, **functions}
            exec(code, namespace)  # the text holds only operators, numbers and generated names
            return namespace["run"]  # type: ignore[no-any-return]

        self.on_arrays = link(_FOR_ARRAYS)
        # Unlike the others, this raises where a result is not finite.
        self.on_floats = link(_FOR_FLOATS)
        self.on_intervals = link(_FOR_INTERVALS)


class Kernel:
    """A calculation in two stages: `prepare` does once all that depends on the settings alone,
    and `run` takes the variables followed by what `prepare` returned."""

    def __init__(
        self, variables: Sequence[Node], settings: Sequence[Node], outputs: Sequence[Node]
    ) -> None:
        varying = {variable.index for variable in variables}
        fixed_steps, varying_steps = [], []
        for node in ancestry(outputs):
            if any(operand.index in varying for operand in node.operands):
                varying.add(node.index)
                varying_steps.append(node)
            elif node.operation != "variable":
                fixed_steps.append(node)
        used = [*outputs, *(operand for node in varying_steps for operand in node.operands)]
        handed_over = list({n.index: n for n in used if n.index not in varying}.values())
        self.size = len(outputs)
        self.prepare = Program(settings, handed_over, fixed_steps)
        self.run = Program([*variables, *handed_over], outputs, varying_steps)


def _write(inputs: Sequence[Node], outputs: Sequence[Node], steps: list[Node]) -> str:
    last_use = {operand.index: node.index for node in steps for operand in node.operands}
    for node in (*inputs, *outputs):
        last_use[node.index] = -1
    names = {node.index: f"v{node.index}" for node in inputs}
    lines = [f"def run({', '.join(names.values())}):"]
    # Reusing the name of a spent value frees its array, which keeps the work in the cache.
    spent: list[str] = []
    for node in steps:
        if node.operation == "constant":
            text = f"constant({node.value!r})"
        else:
            text = _SOURCE[node.operation].format(*(names[n.index] for n in node.operands))
        spent += sorted({names[n.index] for n in node.operands if last_use[n.index] == node.index})
        names[node.index] = spent.pop() if spent else f"v{node.index}"
        lines.append(f"    {names[node.index]} = {text}")
    lines.append(f"    return ({''.join(names[node.index] + ', ' for node in outputs)})")
    return "\n".join(lines)
