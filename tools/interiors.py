"""Scenes that are hard to light, made of boxes, for `tools/benchmark` to give three path tracers alike."""

import itertools
import random
from dataclasses import dataclass, field
from pathlib import Path

Triple = tuple[float, float, float]
BLACK: Triple = (0, 0, 0)
# Corner k of a box is high on axis a if bit a of k is set. Each face winds outward.
FACES = ((0, 4, 6, 2), (1, 3, 7, 5), (0, 1, 5, 4), (2, 6, 7, 3), (0, 2, 3, 1), (4, 5, 7, 6))


@dataclass
class Part:
    """Triangles of one Lambert material, which may glow from their fronts."""

    color: Triple
    emission: Triple = BLACK
    points: list[Triple] = field(default_factory=list)
    triangles: list[tuple[int, int, int]] = field(default_factory=list)

    def box(self, low: Triple, high: Triple) -> "Part":
        first = len(self.points)
        self.points += [(x, y, z) for z, y, x in itertools.product(*zip(low[::-1], high[::-1]))]
        for a, b, c, d in FACES:
            self.triangles += [(first + a, first + b, first + c), (first + a, first + c, first + d)]
        return self


@dataclass
class Interior:
    eye: Triple
    target: Triple
    parts: list[Part]
    lamps: list[tuple[Triple, Triple]] = field(default_factory=list)
    sky: float = 0
    to_sun: Triple = (0, 1, 0)
    sun_lux: float = 0
    fov: float = 55
    size: tuple[int, int] = (192, 108)
    bounces: int = 8
    samples: int = 256

    def save(self, folder: Path) -> list[str]:
        """Writes it for Halation, and returns the arguments that render it."""
        model, library, count = ["mtllib scene.mtl", "s off"], [], 1
        for number, part in enumerate(self.parts):
            library += [f"newmtl m{number}", "Ks 0 0 0", "Kd {} {} {}".format(*part.color)]
            library.append("Ke {} {} {}".format(*part.emission))
            model += [f"o m{number}", f"usemtl m{number}", *("v {} {} {}".format(*point) for point in part.points)]
            model += [f"f {a + count} {b + count} {c + count}" for a, b, c in part.triangles]
            count += len(part.points)
        scene = ["version = 1", "[[object]]", 'model = "scene.obj"']
        for position, candela in self.lamps:
            light = f'type = "point", radius = 0, intensity = {max(candela)}'
            color = [channel / max(candela) for channel in candela]
            scene += ["[[object]]", f"position = {list(position)}", f"light = {{ {light}, color = {color} }}"]
        for name, lines in (("obj", model), ("mtl", library), ("toml", scene)):
            (folder / f"scene.{name}").write_text("\n".join(lines) + "\n")
        sun = (*self.to_sun, self.sun_lux) if self.sun_lux else ("none",)
        options = {"eye": self.eye, "target": self.target, "fov": [self.fov], "env": [self.sky] * 3, "sun": sun}
        flags = [f"--{name}={','.join(map(str, values))}" for name, values in options.items()]
        size = "--size={}x{}".format(*self.size)
        return [str(folder / "scene.toml"), *flags, size, "--mode=path", f"--bounces={self.bounces}"]


def shell(width: float, depth: float, height: float) -> Part:
    """A floor, a ceiling and three walls. The side at x = 0 is open."""
    walls = Part((0.75, 0.74, 0.7))
    walls.box((-0.1, -0.1, 0), (width, 0, depth)).box((-0.1, height, 0), (width, height + 0.1, depth))
    walls.box((-0.1, -0.1, -0.1), (width, height + 0.1, 0)).box((-0.1, -0.1, depth), (width, height + 0.1, depth + 0.1))
    return walls.box((width, -0.1, -0.1), (width + 0.1, height + 0.1, depth + 0.1))


def room(opening: tuple[float, float, float, float]) -> list[Part]:
    """A furnished room with one opening in its wall at x = 0: from and to along z, and from and to in height."""
    near, far, low, high = opening
    walls = shell(5, 6, 2.7).box((-0.1, 0, 0), (0, 2.7, near)).box((-0.1, 0, far), (0, 2.7, 6))
    walls.box((-0.1, -0.05, near), (0, low, far)).box((-0.1, high, near), (0, 2.7, far))
    table = Part((0.5, 0.3, 0.15)).box((1.8, 0.7, 1.5), (3.2, 0.76, 2.5))
    for x, z in itertools.product((1.85, 3.08), (1.55, 2.38)):
        table.box((x, 0, z), (x + 0.07, 0.7, z + 0.07))
    return [walls, table, Part((0.15, 0.3, 0.6)).box((1, 0, 0.1), (3, 0.9, 0.8))]


def window() -> Interior:
    lawn = Part((0.2, 0.3, 0.1)).box((-30, -0.3, -30), (30, -0.2, 30))
    parts = [*room((1.8, 3.6, 0.9, 2.2)), lawn]
    return Interior((4.2, 1.5, 5.5), (1.5, 1.1, 0), parts, sky=3, to_sun=(-1, 0.8, 0.2), sun_lux=30)


def door() -> Interior:
    annex = Part((0.75, 0.74, 0.7)).box((-3, -0.1, 0), (-0.1, 0, 6)).box((-3, 2.7, 0), (-0.1, 2.8, 6))
    annex.box((-3, -0.1, -0.1), (-0.1, 2.8, 0)).box((-3, -0.1, 6), (-0.1, 2.8, 6.1))
    annex.box((-3.1, -0.1, -0.1), (-3, 2.8, 6.1))
    panel = Part(BLACK, (300, 260, 200)).box((-2.2, 2.6, 3.4), (-1.4, 2.65, 4.2))
    return Interior((4.2, 1.5, 5.5), (0.5, 1.1, 1), [*room((1, 1.85, 0.01, 2.05)), annex, panel])


def street() -> Interior:
    dice, stone = random.Random(1), Part((0.5, 0.48, 0.45)).box((-15, -0.1, -100), (15, 0, 10))
    glows = [Part(BLACK, color) for color in ((8, 6, 3), (3, 5, 8), (50, 6, 14), (6, 40, 30))]
    for side, z in itertools.product((-1, 1), range(-96, 0, 6)):
        front, storeys = side * dice.uniform(4, 5), dice.randint(2, 4)
        near, far = sorted((front, side * 12))
        stone.box((near, 0, z), (far, 3 * storeys + 2, z + 5.8))
        for storey, along in itertools.product(range(1, storeys + 1), (0.6, 2.4, 4.2)):
            if dice.random() < 0.5:
                low = (front - 0.02, 3 * storey, z + along)
                dice.choice(glows[:2]).box(low, (front + 0.02, low[1] + 1.3, low[2] + 1))
        x = front - side * 0.6
        dice.choice(glows[2:]).box((x - 0.2, 2.3, z + 3), (x + 0.2, 2.45, z + 3.15))
    return Interior((-1, 1.7, 2), (1, 2.5, -12), [stone, *glows])


def hall() -> Interior:
    dice, walls = random.Random(2), shell(48, 48, 3.5).box((-0.1, 0, 0), (0, 3.5, 48))
    lamps: list[tuple[Triple, Triple]] = []
    for x, z in itertools.product(range(1, 48, 3), repeat=2):
        walls.box((x, 0, z), (x + 0.7, 3.5, z + 0.7))
        lamps.append(((x + 1.85, 2.8, z + 1.85), (dice.uniform(0.3, 2), dice.uniform(0.3, 2), dice.uniform(0.3, 2))))
    return Interior((26.8, 1.6, 42), (24, 1.5, 30), [walls], lamps)


ALL = {
    "A room lit through a window": window,
    "A room lit through a door": door,
    "A street of glowing windows": street,
    "A hall with 256 lamps": hall,
}
