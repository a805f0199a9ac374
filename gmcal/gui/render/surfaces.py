"""Lit surfaces, drawn by OpenGL into a picture with its depths.

The OpenGL widget is never shown. The window then cannot go black with a bad driver, and the same
picture serves the screen and a file of any size.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from OpenGL import GL
from pyqtgraph.opengl import GLMeshItem, GLViewWidget, shaders
from PySide6.QtGui import QImage, QMatrix4x4
from PySide6.QtOpenGL import QOpenGLFramebufferObject

from gmcal.numerics.arrays import Array
from gmcal.views.field import MOST_BANDS

_MOST_MESHES = 4
_VERTEX = """
uniform mat4 u_mvp;
attribute vec4 a_position;
attribute vec4 a_color;
varying vec4 v_data;
void main() { v_data = a_color; gl_Position = u_mvp * a_position; }
"""
# v_data holds the place on the colour scale, the light, the place on the height axis, and opacity.
_FRAGMENT = f"""
#ifdef GL_ES
precision highp float;
#endif
uniform float u_bands[{4 * MOST_BANDS}];
varying vec4 v_data;
void main() {{
    if (abs(v_data.z - 0.5) > 0.502) discard;
    vec3 shade = vec3(0.0);
    for (int k = 0; k < {4 * MOST_BANDS}; k += 4)
        shade += step(u_bands[k], v_data.x) * vec3(u_bands[k + 1], u_bands[k + 2], u_bands[k + 3]);
    gl_FragColor = vec4(shade * v_data.y, 1.0) * v_data.w;
}}
"""


@dataclass(frozen=True, eq=False)
class Mesh:
    """On a (rows, columns) grid: `places` from −1 to 1, and the shader's four values in `data`.

    `shades` has a row for each band, and `floors` the place on the colour scale where it starts.
    With `triangles`, the points need lie on no grid.
    """

    places: Array
    data: Array
    floors: Array
    shades: Array
    triangles: Array | None = None

    @property
    def faces(self) -> Array:
        if self.triangles is not None:
            return self.triangles
        rows, columns, _ = self.places.shape
        first = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).ravel()
        offsets = np.array([[0, 1, columns], [1, columns + 1, columns]])
        faces = (first[:, None, None] + offsets).reshape(-1, 3)
        return np.asarray(faces[np.isfinite(self.places).all(axis=2).ravel()[faces].all(axis=1)])


class _Item(GLMeshItem):  # type: ignore[misc]
    def show_mesh(self, mesh: Mesh, is_solid: bool) -> None:
        bands = np.zeros((MOST_BANDS, 4))
        bands[: len(mesh.floors), 0] = [-1e9, *mesh.floors[1:]]
        bands[: len(mesh.floors), 1:] = np.diff(mesh.shades, axis=0, prepend=0)
        self.bands = bands.ravel()
        self.setGLOptions(
            {
                GL.GL_DEPTH_TEST: True,
                GL.GL_CULL_FACE: False,
                GL.GL_BLEND: not is_solid,
                "glBlendFunc": (GL.GL_ONE, GL.GL_ONE_MINUS_SRC_ALPHA),
                "glDepthMask": (is_solid,),
            }
        )
        self.setMeshData(
            vertexes=np.nan_to_num(mesh.places).reshape(-1, 3).astype(np.float32),
            faces=mesh.faces,
            vertexColors=np.nan_to_num(mesh.data).reshape(-1, 4).astype(np.float32),
        )

    def paint(self) -> None:
        self.shader()["u_bands"] = self.bands
        super().paint()


class _Stage(GLViewWidget):  # type: ignore[misc]
    """The meshes come already projected."""

    def __init__(self) -> None:
        super().__init__()
        self.setBackgroundColor((0, 0, 0, 0))
        self.resize(8, 8)
        # This makes the context of a widget that is not shown.
        self.grabFramebuffer()
        stages = [shaders.VertexShader(_VERTEX), shaders.FragmentShader(_FRAGMENT)]
        program = shaders.ShaderProgram("gmcal", stages)
        self.meshes = [_Item(shader=program, computeNormals=False) for _ in range(_MOST_MESHES)]
        for item in self.meshes:
            self.addItem(item)

    def projectionMatrix(self, *_: Any) -> QMatrix4x4:
        return QMatrix4x4()

    def viewMatrix(self) -> QMatrix4x4:
        return QMatrix4x4()


@cache
def _stage() -> _Stage:
    return _Stage()


def draw(
    solid: Sequence[Mesh], clear: Sequence[Mesh], width: int, height: int
) -> tuple[QImage, Array]:
    """The picture, and the depth of the solid meshes in each of its pixels, from −1 to 1."""
    stage, meshes = _stage(), [*solid, *clear]
    for index, item in enumerate(stage.meshes):
        item.setVisible(index < len(meshes))
        if index < len(meshes):
            item.show_mesh(meshes[index], index < len(solid))
    stage.makeCurrent()
    target = QOpenGLFramebufferObject(width, height, QOpenGLFramebufferObject.Attachment.Depth)
    try:
        target.bind()
        GL.glViewport(0, 0, width, height)
        GL.glDepthMask(True)
        stage.paint(region=(0, 0, width, height), viewport=(0, 0, width, height))
        depths = np.empty((height, width), np.float32)
        GL.glReadPixels(0, 0, width, height, GL.GL_DEPTH_COMPONENT, GL.GL_FLOAT, depths)
        return target.toImage(), 2 * depths[::-1] - 1
    finally:
        target.release()
        del target
        stage.doneCurrent()


def draws_correctly() -> bool:
    square = np.dstack([*np.meshgrid([-1.0, 1.0], [-1.0, 1.0]), np.zeros((2, 2))])
    red = Mesh(square, np.ones((2, 2, 4)), np.zeros(1), np.array([[1.0, 0, 0]]))
    picture, depths = draw([red], [], 8, 8)
    return picture.pixelColor(4, 4).name() == "#ff0000" and abs(float(depths[4, 4])) < 0.01
