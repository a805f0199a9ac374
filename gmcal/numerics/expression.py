"""Record plain arithmetic as a graph, and differentiate the graph exactly.

A function is run once on `Node`s. Equal subexpressions share one node, so the derivatives of
all orders reuse each other's work. `kernel` turns the result into code for arrays or intervals.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any, NoReturn, TypeAlias

import numpy as np

# A float, an array, a Node or an Interval: whatever plain arithmetic accepts.
Number: TypeAlias = Any
# Too small to matter in a fraction, yet a derivative that divides by its fourth power is finite.
_VANISHING = 1e-30


class Graph:
    """Owns the nodes of one recording."""

    def __init__(self) -> None:
        self._nodes: dict[tuple[object, ...], Node] = {}
        self.zero = self.constant(0.0)
        self.one = self.constant(1.0)

    def node(self, operation: str, *operands: Node, value: float | None = None) -> Node:
        key = (operation, value, *(operand.index for operand in operands))
        if key not in self._nodes:
            self._nodes[key] = Node(self, len(self._nodes), operation, operands, value)
        return self._nodes[key]

    def constant(self, value: float) -> Node:
        return self.node("constant", value=float(value))

    def variable(self) -> Node:
        return self.node("variable", value=float(len(self._nodes)))

    def lift(self, number: Number) -> Node:
        return number if isinstance(number, Node) else self.constant(number)


def _operator(
    combine: Callable[[Node, Node], Node], *, reflected: bool = False
) -> Callable[[Node, Number], Node]:
    def apply(self: Node, other: Number) -> Node:
        if not isinstance(other, Node | Real):
            return NotImplemented  # type: ignore[no-any-return]  # lets an array take over
        operand = self.graph.lift(other)
        return combine(operand, self) if reflected else combine(self, operand)

    return apply


def _add(a: Node, b: Node) -> Node:
    if a is a.graph.zero or b is a.graph.zero:
        return b if a is a.graph.zero else a
    if b.operation == "negate":
        return _subtract(a, b.operands[0])
    if a.operation == "negate":
        return _subtract(b, a.operands[0])
    return a.graph.node("add", *sorted((a, b), key=_age))


def _subtract(a: Node, b: Node) -> Node:
    if a is b:
        return a.graph.zero
    if a is a.graph.zero or b is a.graph.zero:
        return -b if a is a.graph.zero else a
    if b.operation == "negate":
        return _add(a, b.operands[0])
    return a.graph.node("subtract", a, b)


def _multiply(a: Node, b: Node) -> Node:
    graph = a.graph
    if a is graph.zero or b is graph.zero:
        return graph.zero
    if a is graph.one or b is graph.one:
        return b if a is graph.one else a
    if a.operation == "negate":
        return -_multiply(a.operands[0], b)
    if b.operation == "negate":
        return -_multiply(a, b.operands[0])
    if a is b:
        return graph.node("square", a)
    return graph.node("multiply", *sorted((a, b), key=_age))


def _divide(a: Node, b: Node) -> Node:
    if a is a.graph.zero or b is a.graph.one:
        return a
    if a.operation == "negate":
        return -_divide(a.operands[0], b)
    # Cancelling keeps a ratio such as φ_i / x_i finite where x_i is 0.
    for shared in _variable_factors(b):
        if any(shared is factor for factor in _variable_factors(a)):
            return _divide(_without(a, shared), _without(b, shared))
    return a.graph.node("divide", a, b)


def _variable_factors(node: Node) -> list[Node]:
    if node.operation == "variable":
        return [node]
    numerators = {"multiply": node.operands, "divide": node.operands[:1]}.get(node.operation, ())
    return [factor for operand in numerators for factor in _variable_factors(operand)]


def _without(node: Node, factor: Node) -> Node:
    if node is factor:
        return node.graph.one
    first, second = node.operands
    if node.operation == "divide":
        return _without(first, factor) / second
    if any(factor is found for found in _variable_factors(first)):
        return _without(first, factor) * second
    return first * _without(second, factor)


def _power(base: Node, exponent: Node) -> Node:
    power = exponent.operands[0] if exponent.operation == "negate" else exponent
    if power.operation != "constant" or power.value is None or not power.value.is_integer():
        return (exponent * base.log()).exp()
    result, whole = base.graph.one, int(power.value)
    for bit in f"{abs(whole):b}":
        result = result * result * (base if bit == "1" else 1)
    return result if (whole >= 0) == (power is exponent) else 1 / result


def _age(node: Node) -> int:
    return node.index


class Node:
    """One step of a recorded calculation."""

    __slots__ = ("graph", "index", "operands", "operation", "value")

    def __init__(
        self,
        graph: Graph,
        index: int,
        operation: str,
        operands: tuple[Node, ...],
        value: float | None,
    ) -> None:
        self.graph = graph
        self.index = index
        self.operation = operation
        self.operands = operands
        self.value = value

    __add__ = _operator(_add)
    __radd__ = _operator(_add, reflected=True)
    __sub__ = _operator(_subtract)
    __rsub__ = _operator(_subtract, reflected=True)
    __mul__ = _operator(_multiply)
    __rmul__ = _operator(_multiply, reflected=True)
    __truediv__ = _operator(_divide)
    __rtruediv__ = _operator(_divide, reflected=True)
    __pow__ = _operator(_power)
    __rpow__ = _operator(_power, reflected=True)

    def __neg__(self) -> Node:
        if self is self.graph.zero:
            return self
        return self.operands[0] if self.operation == "negate" else self.graph.node("negate", self)

    def __pos__(self) -> Node:
        return self

    # numpy looks for methods of these names when it meets an object.
    def exp(self) -> Node:
        return self.graph.one if self is self.graph.zero else self.graph.node("exp", self)

    def log(self) -> Node:
        return self.graph.zero if self is self.graph.one else self.graph.node("log", self)

    def sqrt(self) -> Node:
        return self.graph.node("sqrt", self)

    def _refuse_to_branch(self, *_: object) -> NoReturn:
        raise TypeError("it compares or converts a variable, and only plain arithmetic is allowed")

    # A branch would be recorded on one side only, and give a wrong answer without a word.
    __bool__ = __float__ = __eq__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse_to_branch

    def __hash__(self) -> int:
        return self.index


def _elementwise(name: str) -> Callable[[Number], Number]:
    def apply(number: Number) -> Number:
        if hasattr(number, name):
            return getattr(number, name)()
        array = np.asarray(number)
        if array.dtype == object:
            return np.frompyfunc(apply, 1, 1)(array)
        return getattr(np, name)(array)

    return apply


exp = _elementwise("exp")
log = _elementwise("log")
sqrt = _elementwise("sqrt")


def share(part: Number, rest: Number) -> Number:
    """part / (part + rest) for two fractions, and 1/2 where both are 0. Intervals know that it
    lies between 0 and 1, which the quotient alone would hide from them."""
    quotient = (part + _VANISHING) / (part + rest + 2 * _VANISHING)
    return quotient.graph.node("fraction", quotient) if isinstance(quotient, Node) else quotient


def provided(value: Number, positive: Number) -> Number:
    """The value where the other number is above 0. Elsewhere it is undefined: NaN."""
    for node in (value, positive):
        if isinstance(node, Node):
            graph = node.graph
            if value is graph.zero:
                return value
            return graph.node("provided", graph.lift(value), graph.lift(positive))
    return np.where(positive > 0, value, np.nan)


def ancestry(outputs: Iterable[Node]) -> list[Node]:
    """Every node that the outputs need, each after its operands."""
    found: dict[int, Node] = {}
    pending = list(outputs)
    while pending:
        node = pending.pop()
        if node.index not in found:
            found[node.index] = node
            pending.extend(node.operands)
    return [found[index] for index in sorted(found)]


class Derivative:
    """Differentiates nodes along one direction, given as the rate of change of each variable."""

    def __init__(self, direction: Mapping[Node, Node]) -> None:
        self._known = {variable.index: rate for variable, rate in direction.items()}

    def __call__(self, output: Node) -> Node:
        if output.index not in self._known:
            for node in ancestry([output]):
                if node.index not in self._known:
                    self._known[node.index] = self._chain_rule(node)
        return self._known[output.index]

    def _chain_rule(self, node: Node) -> Node:
        rates = [self._known[operand.index] for operand in node.operands]
        if all(rate is node.graph.zero for rate in rates):
            return node.graph.zero
        a, b, da, db = node.operands[0], node.operands[-1], rates[0], rates[-1]
        match node.operation:
            case "add":
                return da + db
            case "subtract":
                return da - db
            case "negate":
                return -da
            case "multiply":
                return da * b + a * db
            case "square":
                return 2 * (a * da)
            case "divide":
                return (da - node * db) / b
            case "exp":
                return node * da
            case "log":
                return da / a
            case "fraction" | "provided":
                return da
            case _:
                return da / (2 * node)
