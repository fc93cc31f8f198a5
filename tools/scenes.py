"""Scene files that `tools/benchmark` generates."""

import math
from pathlib import Path

HEADER = """version = 1
view = { eye = [0, 17, 19], target = [0, 0, 1.5], fov = 45 }
materials.stone = { color = "#c8c8c8", roughness = 0.5 }
[[object]]
shape = { type = "plane", size = 60 }
material = "stone"
"""
FIELD = 32.0


def grid(body: str, count: int, height: float) -> str:
    """About `count` copies of an object, spread evenly over the field."""
    side = round(math.sqrt(count))
    step = FIELD / side
    start = (step - FIELD) / 2
    copies = f"[{{ count = {side}, move = [{step}, 0, 0], hue = 47 }}, {{ count = {side}, move = [0, 0, {step}] }}]"
    return f"[[object]]\n{body}\nposition = [{start}, {height}, {start}]\nrepeat = {copies}\n"


def balls(count: int, sides: int) -> str:
    """Balls of about `sides` squared triangles each, which cover the same share of the field however many they are."""
    radius = 0.3 * FIELD / math.sqrt(count)
    shape = f'shape = {{ type = "sphere", radius = {radius}, sides = {sides}, rings = {sides // 2} }}'
    return HEADER + grid(f'{shape}\nmaterial = "stone"', count, radius)


def lamps(count: int) -> str:
    """Point lights of the same short range among 100 balls."""
    light = 'light = { type = "point", intensity = 2, color = [1, 0.3, 0.1], range = 1.8, shadows = false }'
    return balls(100, 16) + grid(light, count, 0.6)


def write_scan(path: Path, side: int = 1600) -> None:
    """Rough ground, 20 m across, of two triangles for each cell of a square grid: ten octaves of ridges."""
    import numpy
    import trimesh

    x, z = numpy.meshgrid(*[numpy.linspace(-10, 10, side)] * 2)
    y = numpy.zeros_like(x)
    for octave, angle in enumerate(numpy.random.default_rng(0).uniform(0, 6.3, 10)):
        y += 0.6 / 1.9**octave * numpy.sin(0.4 * 1.8**octave * (x * math.cos(angle) + z * math.sin(angle)) + angle)
    along_z, along_x = numpy.gradient(y, 20 / side)
    normals = numpy.dstack([-along_x, numpy.ones_like(y), -along_z]).reshape(-1, 3)
    corners = numpy.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    trimesh.Trimesh(
        numpy.dstack([x, y, z]).reshape(-1, 3),
        (corners + [0, side, 1, 1, side, side + 1]).reshape(-1, 3),
        vertex_normals=normals / numpy.linalg.norm(normals, axis=1, keepdims=True),
        process=False,
    ).export(path, include_normals=True)
