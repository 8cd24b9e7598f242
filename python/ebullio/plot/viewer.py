"""A view of a 3D snapshot that can be turned, drawn by plotly.js from within the page."""

import base64
import gzip
import json
from typing import Any

import numpy as np

from ..run import Run
from .meshes import Mesh
from .surface import Scene

# The library is packed, which cuts it to a third.
LOADER = """
<div id="viewer" style="height: min(80vh, 120vw, 40rem)"></div>
<script>
(async () => {
  const unpack = text => new Response(new Blob([Uint8Array.from(atob(text), letter => letter.charCodeAt(0))])
    .stream().pipeThrough(new DecompressionStream("gzip"))).text();
  (0, eval)(await unpack("%s"));
  const plot = JSON.parse(await unpack("%s"));
  await Plotly.newPlot("viewer", plot.data, plot.layout, {responsive: true, displaylogo: false});
  document.getElementById("viewer").dataset.meshes = plot.data.length;
})();
</script>
"""


def packed(text: str) -> str:
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def viewer(run: Run, step: int) -> str:
    """As HTML."""
    from plotly.offline import get_plotlyjs

    scene = Scene(run, step)
    scale = scene.stride * scene.stored.stride * run.units.per_cell

    def trace(mesh: Mesh, **style: Any) -> dict[str, Any]:
        points = {
            name: np.round(values * scale, 4).tolist()
            for name, values in zip("xyz", mesh.points.T.astype(float), strict=True)
        }
        corners = {name: values.tolist() for name, values in zip("ijk", mesh.triangles.T, strict=True)}
        return {"type": "mesh3d", "hoverinfo": "skip", **points, **corners, **style}

    data = [trace(scene.interface(), color="#8cc7f7", lighting={"ambient": 0.6, "diffuse": 0.7, "specular": 0.5})]
    for mesh in (scene.floor(), scene.solids()):
        colours = [
            "#{:02x}{:02x}{:02x}".format(*colour) for colour in (255 * scene.wall_colour(mesh.points)).astype(int)
        ]
        data.append(trace(mesh, vertexcolor=colours))
    axes = {
        f"{name}axis": {"title": {"text": run.units.length.label("xyz"[axis])}}
        for name, axis in zip("xyz", scene.order, strict=True)
    }
    axes["zaxis"] |= {"range": [0, float(scene.size[2] * scale)]}  # type: ignore[dict-item]
    shape = dict(zip("xyz", (scene.size / scene.size.max()).tolist(), strict=True))
    view = axes | {"aspectmode": "manual", "aspectratio": shape, "camera": {"eye": {"x": -1, "y": -1.6, "z": 0.7}}}
    plot = {"data": [own for own in data if own["i"]], "layout": {"scene": view, "margin": dict.fromkeys("lrtb", 0)}}
    return LOADER % (packed(get_plotlyjs()), packed(json.dumps(plot)))
