"""A ternary's whole phase diagram, from no guess.

A two-phase region is a family of tie-lines with two ends, each a tie-line on an edge, a side of a
tie-triangle or a plait point. Those on the edges and the plait points are known beforehand.
Following a family from one of them until a third phase appears gives a triangle, whose other sides
start new ones. A family with a vapour or a solid can also be a ring, which has no end.
"""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

import numpy as np

from gmcal.equilibrium import continuation
from gmcal.equilibrium.coexistence import equalise
from gmcal.equilibrium.flash import split_feeds
from gmcal.equilibrium.pair_fields import pair_fields
from gmcal.equilibrium.rings import ring_feeds
from gmcal.equilibrium.spinodal import PlaitPoint, plait_roots, spinodal, tested_plaits
from gmcal.equilibrium.steps import log_fractions
from gmcal.equilibrium.tangent import METASTABLE, deepest_among, softest, tangent_plane
from gmcal.models import Liquid
from gmcal.models.phase import Kind
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import ABSENT, Array, quietly

_MOST_REGIONS = 40
# Ends that agree this closely in every ln x are the same.
_SAME_END = 1e-4
_BINODAL_SPACING = 0.012
_TIE_LINE_SPACING = 0.05
# A vapour or a solid that comes this near to a region's planes is looked for more closely.
_NEAR_MISS = 0.003


@dataclass(frozen=True, eq=False)
class End:
    """Where a region stops. `pair` is set for an edge; "open" means the trace failed there."""

    kind: Literal["edge", "triangle", "plait", "loop", "open"]
    pair: tuple[int, int] | None = None


@dataclass(frozen=True, eq=False)
class Region:
    """`binodal` is (points, 2, 3): close tie-lines in order, whose ends draw the two branches.

    `tie_lines` is a few of them, evenly spread, with none at a plait point. `kinds` are those of
    the two branches, and `names` those of solids.
    """

    binodal: Array
    tie_lines: Array
    ends: tuple[End, End]
    kinds: tuple[Kind, ...] = ("liquid", "liquid")
    names: tuple[str, ...] = ("", "")

    @property
    def outline(self) -> Array:
        """The closed boundary, as (points, 3)."""
        return np.concatenate([self.binodal[:, 0], self.binodal[::-1, 1], self.binodal[:1, 0]])

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The edges that the region touches."""
        return [end.pair for end in self.ends if end.pair is not None]

    @property
    def is_island(self) -> bool:
        return all(end.kind == "plait" for end in self.ends)


@dataclass(frozen=True, eq=False)
class Triangle:
    """`x` is (3 phases, 3), in rising order of x1."""

    x: Array
    kinds: tuple[Kind, ...]
    names: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class TernaryDiagram:
    """`gaps` maps each pair, counted from 0, to rows (low, high) of its first component's fraction.

    `three_phase` is (triangles, 3 liquids, 3). If `converged` is False, a part may be missing.
    These and the `regions` are of liquids alone; all that has a vapour or a solid is in
    `other_regions` and `other_triangles`. Between two solids there is a line, and no region.
    """

    gaps: dict[tuple[int, int], Array]
    regions: tuple[Region, ...]
    three_phase: Array
    plait_points: tuple[PlaitPoint, ...]
    spinodal: tuple[Array, ...]
    converged: bool
    other_regions: tuple[Region, ...] = ()
    other_triangles: tuple[Triangle, ...] = ()

    @property
    def type(self) -> str:
        """ "1", "2" or "3" partially miscible pairs; "0" for an island alone; or "homogeneous"."""
        split_pairs = sum(len(gaps) > 0 for gaps in self.gaps.values())
        return str(split_pairs) if split_pairs or self.regions else "homogeneous"

    def region_of(self, tie_line: Array) -> int:
        """The index of the region that has the tie-line most like this (2, 3) one."""
        either_way = np.stack([tie_line, tie_line[::-1]])[:, None]
        misses = [((r.binodal - either_way) ** 2).sum(axis=(2, 3)).min() for r in self.regions]
        return int(np.argmin(misses))


@dataclass(eq=False)
class _Start:
    """An end that has no region yet. The region lies away from the composition `behind`."""

    ln_x: Array
    which: Array
    end: End
    behind: Array
    failed: bool = False


@dataclass(frozen=True, eq=False)
class _Corners:
    ln_x: Array
    which: Array


def ternary_diagram(given: Liquid | Phases) -> TernaryDiagram:
    phases = Phases.of(given)
    keeper = phases if phases.rivals else phases.liquid
    diagram: TernaryDiagram = keeper.remember(ternary_diagram, lambda: _map(phases))
    return diagram


def _map(phases: Phases) -> TernaryDiagram:
    """A trace can step over a very thin triangle, which then turns up from another side. Starting
    again from the sides of that triangle cannot miss it."""
    known: list[_Corners] = []
    while True:
        mapper = _Mapper(phases)
        diagram = mapper.draw(known)
        if diagram.converged or not len(known) < len(mapper.triangles) <= _MOST_REGIONS:
            return diagram
        known = mapper.triangles


class _Mapper:
    def __init__(self, phases: Phases) -> None:
        self.phases, self.liquid = phases, phases.liquid
        self.waiting: list[_Start] = []
        self.triangles: list[_Corners] = []
        self.regions: list[tuple[Region, Array]] = []
        self.converged = True

    @quietly
    def draw(self, triangles: list[_Corners]) -> TernaryDiagram:
        for triangle in triangles:
            self._add_triangle(triangle)
        gaps = {pair: self._add_edge(pair) for pair in combinations(range(3), 2)}
        self._trace_all()
        # A root at which a region has ended was tested with that region.
        roots = plait_roots(self.liquid)
        tips = [one.binodal[-1, 0] for one, _ in self.regions if one.ends[1].kind == "plait"]
        unmet = [
            not any(np.allclose(x, tip, rtol=_SAME_END, atol=0) for tip in tips) for x in roots.T
        ]
        others = tested_plaits(self.liquid, roots[:, np.flatnonzero(unmet)])
        plaits = [self._against_rivals(plait) for plait in others]
        for plait in plaits:
            if plait.stable:
                both = np.log(np.stack([plait.x, plait.x], axis=1))
                self.waiting.append(_Start(both, np.zeros(2, dtype=int), End("plait"), plait.x))
        self._trace_all()
        is_creased = len(self.liquid.sheets) > 1
        if self.phases.rivals or is_creased:
            self._add_rings()
        for region, _ in self.regions:
            tip = region.binodal[-1, 0]
            known = any(np.allclose(plait.x, tip, rtol=_SAME_END, atol=0) for plait in plaits)
            if region.ends[1].kind == "plait" and not known:
                plaits.append(PlaitPoint(tip, True))
        finished = [self._finish(one) for one in self.triangles]
        regions = [region for region, _ in self.regions]
        return TernaryDiagram(
            gaps,
            tuple(one for one in regions if _is_liquid(one)),
            np.array([one.x for one in finished if _is_liquid(one)]).reshape(-1, 3, 3),
            tuple(sorted(plaits, key=lambda plait: plait.x[0])),
            # On a creased surface the curve of σ = 0 would follow the crease too.
            () if is_creased else tuple(spinodal(self.liquid)),
            self.converged and not self.waiting,
            tuple(one for one in regions if not _is_liquid(one)),
            tuple(one for one in finished if not _is_liquid(one)),
        )

    def _trace_all(self) -> None:
        while len(self.regions) < _MOST_REGIONS and (
            ready := [start for start in self.waiting if not start.failed]
        ):
            # A plait point is the hardest place to start from, so it comes last.
            start = min(ready, key=lambda start: start.end.kind == "plait")
            self.waiting.remove(start)
            self._trace(start)

    def _finish(self, triangle: _Corners) -> Triangle:
        x = _fractions(triangle.ln_x)
        order = np.lexsort(x[::-1])
        x, which = x[:, order], triangle.which[order]
        return Triangle(x.T, tuple(self.phases.kinds(x, which)), self.phases.names(which))

    def _against_rivals(self, plait: PlaitPoint) -> PlaitPoint:
        if not self.phases.rivals:
            return plait
        heights = self.phases.least_rival(tangent_plane(self.liquid, plait.x[:, None]))
        return replace(plait, stable=plait.stable and bool((heights > METASTABLE).all()))

    def _add_edge(self, pair: tuple[int, int]) -> Array:
        (fields,) = pair_fields(self.phases.face(pair))
        self.converged &= fields.converged
        absent, gaps = 3 - sum(pair), []
        for ends, which in zip(fields.ends, fields.which, strict=True):
            x = np.insert(ends.T, absent, 0, axis=0)
            ln_x = log_fractions(x)
            ln_gamma = self.phases.side_by_side(which[:, None]).ln_gamma(x[..., None])[absent, :, 0]
            ln_x[absent] += (ln_gamma.min() - ln_gamma) * ~self.phases.is_solid(which)
            self._add_start(_Start(ln_x, which, End("edge", pair), -np.eye(3)[absent]))
            if set(self.phases.kinds(x, which)) == {"liquid"}:
                gaps.append(ends[:, 0])
        return np.reshape(gaps, (-1, 2))

    def _add_start(self, start: _Start) -> None:
        """Two solids have no region between them: the next triangle lies just beyond."""
        if not self.phases.is_solid(start.which).all():
            self.waiting.append(start)
            return
        middle = _fractions(start.ln_x).mean(axis=1)
        behind = start.behind + (start.end.kind == "edge") * 2 * middle
        beyond = middle + 1e-6 * (middle - behind)
        if beyond.min() > 0:
            split = split_feeds(self.phases, beyond[:, None])
            if split.converged[0] and split.phase_counts[0] == 3:
                self._add_triangle(_Corners(log_fractions(split.x[0].T), split.which[0]))
            else:
                self.converged = False

    def _add_rings(self) -> None:
        splits = split_feeds(self.phases, ring_feeds(self.phases))
        self.converged &= bool(splits.converged.all())
        for index in np.flatnonzero(splits.converged & (splits.phase_counts > 1)).tolist():
            x, which = splits.phases(index), splits.which[index, : splits.phase_counts[index]]
            if len(x) == 3:
                self._add_triangle(_Corners(log_fractions(x.T), which))
            elif not (self.phases.is_solid(which).all() or self._is_traced(x, which)):
                ln_x = log_fractions(x.T)
                self._trace(_Start(ln_x, which, End("loop"), continuation.normal(ln_x)))
            self._trace_all()

    def _is_traced(self, tie_line: Array, which: Array) -> bool:
        for region, own in self.regions:
            for ends, order in ((tie_line, which), (tie_line[::-1], which[::-1])):
                steps = np.linalg.norm(np.diff(region.binodal, axis=0), axis=(1, 2))
                misses = np.linalg.norm(region.binodal - ends, axis=(1, 2))
                # By the triangle inequality this holds only close to a step of the path.
                if (own == order).all() and (misses[:-1] + misses[1:] < 1.1 * steps).any():
                    return True
        return False

    def _trace(self, start: _Start) -> None:
        first: Array | None = start.ln_x
        if start.end.kind == "plait":
            x = start.behind[:, None]
            flat = softest(x, self.liquid.response(x)[1])[1][:, 0]
            first = continuation.opening(self.liquid, start.behind, flat)
        if first is None:
            # It may yet be reached from its other end.
            start.failed = True
            self.waiting.append(start)
            return
        side, which = -float(np.sign(continuation.normal(first) @ start.behind)), start.which
        followed = continuation.follow(self.phases, which, first, side)
        path = followed.ln_x
        if start.end.kind == "plait":
            path = np.concatenate([start.ln_x[..., None], path], axis=2)
        kind: str = followed.ending
        triangle = None
        for _ in range(4):
            dense, marked = self._fill(path, which)
            if kind == "triangle":
                # Everything up to the triangle has been tested already.
                break
            depth, intruder, new = self._test(dense, which)
            unstable = np.flatnonzero(depth[1:] < METASTABLE) + 1
            if not unstable.size:
                break
            k = unstable[0]
            triangle = self._find_triangle(dense[..., k - 1 : k + 1], which, intruder[:, k], new[k])
            path, kind = dense[..., :k], "beyond"
            if triangle is not None:
                path, kind = np.concatenate([path, triangle.ln_x[:, :2, None]], axis=2), "triangle"
        if kind == "triangle" and triangle is not None:
            self._add_triangle(triangle)
            if start.end.kind == "loop":
                # It was no ring, and will be traced whole from the triangle.
                return
        self.converged &= (kind == "loop") == (start.end.kind == "loop")
        end = self._arrive(dense[..., -1], which, kind)
        x = _fractions(dense).T
        labels = tuple(self.phases.kinds(x[len(x) // 2].T, which)), self.phases.names(which)
        shown = x[marked & (x[:, 0] != x[:, 1]).any(axis=1)]
        self.regions.append((Region(x, shown, (start.end, end), *labels), which))

    def _planes(self, ln_x: Array, which: Array) -> Array:
        together = self.phases.side_by_side(which[:, None])
        return np.asarray((ln_x + together.ln_gamma(np.exp(ln_x))).min(axis=1))

    def _test(self, ln_x: Array, which: Array) -> tuple[Array, Array, Array]:
        return deepest_among(self.phases, self._planes(ln_x, which), np.exp(ln_x))

    def _fill(self, path: Array, which: Array) -> tuple[Array, Array]:
        """The path with tie-lines added for a smooth binodal, and a mark on evenly spread ones."""
        count = path.shape[2]
        if count < 2:
            return path, np.ones(count, dtype=bool)
        moves = np.diff(np.exp(path), axis=2)
        along = np.linalg.norm(moves, axis=0).max(axis=0) / np.sqrt(2)
        sideways = np.linalg.norm(moves.mean(axis=1), axis=0) / np.sqrt(2) + 0.15 * along
        smooth, spread = _even(along, _BINODAL_SPACING, 1), _even(sideways, _TIE_LINE_SPACING, 3)
        marks = np.zeros(count + len(smooth) + len(spread), dtype=bool)
        marks[[0, count - 1]] = marks[count + len(smooth) :] = True
        dense, marked = self._insert(path, which, np.concatenate([smooth, spread]), marks)
        if not self.phases.rivals:
            return dense, marked
        heights = self.phases.least_rival(self._planes(dense, which))
        inner = heights[:, 1:-1]
        near = (inner < np.minimum(heights[:, :-2], heights[:, 2:])) & (inner < _NEAR_MISS)
        before = np.flatnonzero((near & (inner > -METASTABLE)).any(axis=0))
        closer = (before[:, None] + np.arange(1, 16, 2) / 8).ravel()
        return self._insert(dense, which, closer, np.pad(marked, (0, len(closer))))

    def _insert(
        self, path: Array, which: Array, positions: Array, marks: Array
    ) -> tuple[Array, Array]:
        """With tie-lines at these positions. `marks` are for the old ones, and then for the new."""
        if not positions.size:
            return path, marks
        count, together = path.shape[2], self.phases.side_by_side(which[:, None])
        added, solved = continuation.between(together, path, positions)
        order = np.argsort(np.concatenate([np.arange(count), positions[solved]]), kind="stable")
        marks = np.concatenate([marks[:count], marks[count:][solved]])
        return np.concatenate([path, added[..., solved]], axis=2)[..., order], marks[order]

    def _find_triangle(
        self, bracket: Array, which: Array, intruder: Array, new: int
    ) -> _Corners | None:
        """The three phases between a stable tie-line and one that the intruder lies below."""
        for _ in range(8):
            start = np.concatenate([bracket[..., 1], intruder[:, None]], axis=1)
            three = np.append(which, new)
            together = self.phases.side_by_side(three[:, None]).held_at(np.exp(start[..., None]))
            solved, converged = equalise(together, start[..., None], iterations=25)
            corners, root = solved[..., 0], np.exp(bracket / 2)
            span = np.linalg.norm(root[..., 1] - root[..., 0])
            strayed = np.linalg.norm(np.exp(corners[:, :2] / 2) - root.mean(axis=2))
            apart = np.abs(corners - np.roll(corners, 1, axis=1)).max(axis=0)
            are_three = ((apart > 10 * _SAME_END) | (three != np.roll(three, 1))).all()
            triangle = _Corners(corners, three)
            fits = converged[0] and strayed < span + 1e-6 and are_three
            if fits and (self._is_known(triangle) or self._test(solved, three)[0][0] > METASTABLE):
                return triangle
            lines, _ = self._insert(bracket, which, np.arange(1, 8) / 8, np.zeros(9))
            depth, intruders, news = self._test(lines, which)
            k = int(np.argmax(depth[1:] < METASTABLE)) + 1
            bracket, intruder, new = lines[..., k - 1 : k + 1], intruders[:, k], news[k]
        return None

    def _is_known(self, triangle: _Corners) -> bool:
        for old in self.triangles:
            same = np.abs(old.ln_x[:, :, None] - triangle.ln_x[:, None]).max(axis=0) < _SAME_END
            if (same & (old.which[:, None] == triangle.which)).any(axis=0).all():
                return True
        return False

    def _add_triangle(self, triangle: _Corners) -> None:
        if not self._is_known(triangle):
            self.triangles.append(triangle)
            for k in range(3):
                side, third = np.delete(triangle.ln_x, k, axis=1), _fractions(triangle.ln_x[:, k])
                self._add_start(_Start(side, np.delete(triangle.which, k), End("triangle"), third))

    def _arrive(self, ln_x: Array, which: Array, kind: str) -> End:
        """Claim the waiting end that a region has reached."""
        for start in self.waiting:
            for order in ([0, 1], [1, 0]):
                miss = np.abs(start.ln_x - ln_x[:, order])[start.behind >= 0].max()
                is_alike = start.end.kind == kind and (start.which == which[order]).all()
                if is_alike and miss < _SAME_END:
                    self.waiting.remove(start)
                    return start.end
        if kind == "plait" or kind == "loop":
            return End("plait" if kind == "plait" else "loop")
        self.converged = False
        return End("open")


def _fractions(ln_x: Array) -> Array:
    return np.where(ln_x > np.log(ABSENT) + 1, np.exp(ln_x), 0)


def _is_liquid(part: Region | Triangle) -> bool:
    return set(part.kinds) == {"liquid"}


def _even(lengths: Array, spacing: float, least: int) -> Array:
    """Fractional positions that cut a path of these step lengths into even parts."""
    travelled = np.concatenate([[0], np.cumsum(lengths)])
    parts = max(least, round(travelled[-1] / spacing))
    marks = np.arange(1, parts) / parts * travelled[-1]
    return np.asarray(np.interp(marks, travelled, range(len(travelled))))
