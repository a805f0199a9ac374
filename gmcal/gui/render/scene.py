"""Surfaces over a floor. OpenGL draws them; axes, lines and words go under and over its picture."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QMarginsF, QRectF

from gmcal.gui.render import surfaces
from gmcal.gui.render.camera import Camera
from gmcal.gui.render.canvas import SMALL, Canvas
from gmcal.gui.render.floor import paint_edges, paint_grid, paint_names
from gmcal.gui.render.frame import Frame, Viewpoint, paint_marks
from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.isosurface import vertex_normals
from gmcal.views.field import ColourScale
from gmcal.views.figure import Scene, Sheet, Text, Trace, Triangle
from gmcal.views.styles import Style

# Heights are in sides of the floor. The axis starts above the floor, to leave that in sight.
_GAP, _BARE_GAP = 0.27, 0.06
_TOWARDS_LIGHT = np.array([-0.35, -0.55, -0.76])
_MOST_PIXELS = 4000
# A mark this little behind the surface lies on it.
_ON_SURFACE = 0.012
_SAMPLE_PIXELS = 4.0


class _Stagehand:
    """Places a scene's points in space, and on the painter."""

    def __init__(self, canvas: Canvas, scene: Scene, area: QRectF, view: Viewpoint) -> None:
        self.canvas, self.scene, self.area = canvas, scene, area
        floor = scene.floor
        is_triangle = isinstance(floor, Triangle)
        self.gap = _GAP if floor.marks else _BARE_GAP
        tallest = 0.74 if area.width() > area.height() else 1.2
        self.span = (tallest if is_triangle else 1.1 * tallest) - self.gap
        self.feet = np.column_stack([floor.corners, np.zeros(len(floor.corners))])
        self.tops = self.feet + np.array([0, 0, self.gap + self.span])
        self.ticks = scene.z.ticks(int(np.clip(area.height() * self.span / 30, 4, 9)))
        self.label_width = max(canvas.width_of(label, SMALL) for label in self.ticks[1])
        margins = QMarginsF(self.label_width + 32, 24, 26 if is_triangle else 44, 50)
        angles = (13.0 if is_triangle else 28.0), scene.elevation
        self.camera = Camera(np.vstack([self.feet, self.tops]), angles, area, margins, view)

    def in_space(self, points: Array) -> Array:
        height = self.gap + self.span * np.clip(self.scene.z.position(points[..., -1]), -3, 4)
        return np.concatenate([self.scene.floor.to_plane(points), height[..., None]], axis=-1)

    def project(self, points: Array) -> Array:
        return self.camera.place(self.in_space(points))[..., :2]

    def on_floor(self, points: Array) -> Array:
        plane = self.scene.floor.to_plane(points)
        return self.camera.place(np.column_stack([plane, 0 * plane[:, 0]]))[:, :2]

    def paint_walls(self) -> None:
        """Level lines on the walls behind the surface, and the height axis on the leftmost post."""
        canvas, (positions, labels) = self.canvas, self.ticks
        feet, tops = self.camera.place(self.feet), self.camera.place(self.tops)
        shares = (self.gap + self.span * positions) / (self.gap + self.span)
        posts = feet[:, None, :2] + shares[:, None] * (tops - feet)[:, None, :2]
        middle = self.feet.mean(axis=0)
        for k in range(len(feet)):
            along = self.feet[k] - self.feet[k - 1]
            outward = np.array([along[1], -along[0], 0])
            if (outward @ (self.feet[k] - middle)) * (outward @ self.camera.rotation[2]) > 0:
                canvas.segments(posts[k], posts[k - 1], "grid", 0.8)
                canvas.segments(feet[[k, k - 1], :2], tops[[k, k - 1], :2], "grid", 1.2)
        left = int(feet[:, 0].argmin())
        canvas.line(np.array([feet[left, :2], tops[left, :2]]))
        if np.ptp(posts[left, :, 1]) > 9 * (len(labels) - 1):
            canvas.segments(posts[left], posts[left] - [4, 0])
            for place, label in zip(posts[left], labels, strict=True):
                canvas.text(place - [7, 0], label, (-1, 0), size=SMALL, is_tick=True)
        place = posts[left].mean(axis=0) - [self.label_width + 21, 0]
        canvas.text(place, self.scene.z.label, angle=-90)

    def mesh(
        self, points: Array, scale: Array, opacity: float, normals: Array | None = None
    ) -> tuple[Array, Array]:
        """It is lit if it has `normals`."""
        space, area = self.in_space(points), self.area
        light = np.ones(points.shape[:2])
        if normals is not None:
            normal = normals @ self.camera.rotation.T
            facing = np.abs(normal @ _TOWARDS_LIGHT) / np.linalg.norm(normal, axis=2)
            light = 0.72 + 0.3 * np.nan_to_num(facing, nan=0.7)
        centre = np.array([area.center().x(), area.center().y(), 0])
        places = (self.camera.place(space) - centre) / [area.width() / 2, -area.height() / 2, 1]
        height = (space[..., 2] - self.gap) / self.span
        return places, np.dstack([np.clip(scale, -3, 4), light, height, 0 * light + opacity])

    def sheet(self, sheet: Sheet) -> surfaces.Mesh:
        # A finer grid keeps a steep sheet flat where its corners are cut off.
        sides = np.linspace(sheet.points[0], sheet.points[1], 24)
        return self.clear(np.linspace(sides[:, 0], sides[:, 1], 24), sheet.style)

    def clear(self, points: Array, style: Style, normals: Array | None = None) -> surfaces.Mesh:
        colour = self.canvas.palette.colour(style.colour)
        shade = np.array([[colour.redF(), colour.greenF(), colour.blueF()]])
        arrays = self.mesh(points, 0 * points[..., 0], style.fill, normals)
        return surfaces.Mesh(*arrays, np.zeros(1), shade)

    def solid(
        self, points: Array, normals: Array, colours: ColourScale, triangles: Array | None = None
    ) -> surfaces.Mesh:
        arrays = self.mesh(points, colours.axis.position(points[..., -1]), 1.0, normals)
        floors = colours.axis.position(colours.levels[:-1])
        return surfaces.Mesh(*arrays, floors, self.canvas.palette.bands(colours), triangles)

    def paint_surfaces(self, sharpness: float) -> Array:
        solid, clear = [], [self.sheet(sheet) for sheet in self.scene.sheets]
        for field in self.scene.surfaces:
            points = np.dstack([field.grid, field.values])
            normals = np.cross(*np.gradient(self.in_space(points), axis=(0, 1)))
            if veil := self.scene.veils.get(field.label):
                clear.append(self.clear(points, veil, normals))
            else:
                solid.append(self.solid(points, normals, field.colours))
        for shell in (shell for shell in self.scene.shells if len(shell.triangles)):
            normals = vertex_normals(self.in_space(shell.points), shell.triangles)[None]
            solid.append(self.solid(shell.points[None], normals, shell.colours, shell.triangles))
        size = np.array([self.area.width(), self.area.height()])
        width, height = np.maximum(size * min(sharpness, _MOST_PIXELS / size.max()), 1).astype(int)
        picture, depths = surfaces.draw(solid, clear, int(width), int(height))
        self.canvas.painter.drawImage(self.area, picture)
        return depths

    def depth_at(self, depths: Array, places: Array) -> Array:
        area = self.area
        shares = (np.nan_to_num(places) - [area.left(), area.top()]) / [area.width(), area.height()]
        columns, rows = (np.clip(shares, 0, 0.99999) * depths.shape[::-1]).astype(int).T
        return np.asarray(depths[rows, columns])

    def is_seen(self, depths: Array, places: Array) -> Array:
        """A mark on a steep slope is seen if the surface lies behind it on any side."""
        beside = [places[:, :2] + shift for shift in ([2, 0], [-2, 0], [0, 2], [0, -2])]
        farthest = np.max([self.depth_at(depths, each) for each in beside], axis=0)
        return np.asarray(places[:, 2] < farthest + _ON_SURFACE)

    def paint_trace(self, trace: Trace, depths: Array) -> None:
        """What the surface hides shows faintly through it."""
        ends, style = self.camera.place(self.in_space(trace.points)), trace.style
        lengths = np.nan_to_num(np.hypot(*np.diff(ends[:, :2], axis=0).T))
        steps = np.cumsum([0, *np.clip(np.ceil(lengths / _SAMPLE_PIXELS), 1, 200)])
        samples = np.arange(steps[-1] + 1)
        line = np.stack([np.interp(samples, steps, column) for column in ends.T], axis=1)
        line[steps.astype(int)] = ends
        for places, part in ((line, replace(style, marker=None)), (ends, style.without_line())):
            seen = self.is_seen(depths, places)[:, None]
            faint = replace(part, opacity=0.4 * part.opacity)
            if not seen[np.isfinite(places[:, 0])].all():
                self.canvas.trace(places[:, :2], faint, self.area)
            self.canvas.trace(np.where(seen, places[:, :2], np.nan), part, self.area)

    def locate(self, depths: Array, place: Array) -> Array | None:
        """The point of a surface with its height, or else the point of the floor."""
        (depth,) = self.depth_at(depths, place[None])
        if depth > 0.999:
            return self.scene.floor.from_plane(self.camera.on_level(place, 0)[:2])
        space = self.camera.point(np.append(place, depth))
        if (point := self.scene.floor.from_plane(space[:2])) is None:
            return None
        seen = self.scene.z.value((space[2] - self.gap) / self.span)
        exact = np.array([field.at(point) for field in self.scene.surfaces] or [float(seen)])
        return np.append(point, exact[np.nan_to_num(np.abs(exact - seen), nan=np.inf).argmin()])

    def describe(self, point: Array) -> str:
        floor = self.scene.floor
        if len(point) == len(floor.columns):
            return floor.describe(point)
        return f"{floor.describe(point[:-1])};  {self.scene.z.reading(point[-1])}"


@quietly
def paint_scene(
    canvas: Canvas, scene: Scene, area: QRectF, view: Viewpoint, sharpness: float
) -> Frame:
    """`sharpness` is the number of pixels that OpenGL draws for each of the painter's units."""
    hand, floor = _Stagehand(canvas, scene, area, view), scene.floor
    feet = hand.camera.place(hand.feet)
    with canvas.clipped(area):
        hand.paint_walls()
        paint_grid(canvas, floor, hand.on_floor)
        paint_edges(canvas, floor, feet[:, :2], area, slanted=True)
        paint_marks(canvas, floor.marks, hand.on_floor, area)
        depths = hand.paint_surfaces(sharpness)
        for mark in scene.marks:
            if isinstance(mark, Trace) and len(mark.points):
                hand.paint_trace(mark, depths)
        paint_marks(canvas, [m for m in scene.marks if isinstance(m, Text)], hand.project, area)
        if isinstance(floor, Triangle):
            # The name of the farthest corner goes on top of its post, clear of the surface.
            corners, farthest = feet[:, :2].copy(), feet[:, 2].argmax()
            corners[farthest] = hand.camera.place(hand.tops[farthest])[:2]
            paint_names(canvas, list(floor.names), corners, area)
    locate = quietly(lambda place: hand.locate(depths, place))
    return Frame(scene, area, hand.project, locate, hand.describe)
