"""Draws the textures of `assets/reading-room.toml` into `assets/reading-room/`. It takes no arguments."""

import math
import random
import struct
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "assets/reading-room"

Color = tuple[float, ...]
# An sRGB colour from 0 to 255, for a place from 0 to 1 across and down.
Painter = Callable[[float, float], Color]

CREAM, OCHRE, RUST, NAVY = (232, 222, 200), (214, 160, 66), (178, 84, 52), (48, 70, 94)


def mix(a: Color, b: Color, share: float) -> Color:
    return tuple(x + (y - x) * min(max(share, 0), 1) for x, y in zip(a, b, strict=True))


def shade(color: Color, factor: float) -> Color:
    return tuple(channel * factor for channel in color)


@cache
def chance(x: int, y: int) -> float:
    return random.Random(x * 7919 + y * 104729).random()


def noise(x: float, y: float) -> float:
    """Value noise from 0 to 1."""
    column, row = math.floor(x), math.floor(y)
    across, down = (t * t * (3 - 2 * t) for t in (x - column, y - row))
    top, bottom = (chance(column, r) * (1 - across) + chance(column + 1, r) * across for r in (row, row + 1))
    return top * (1 - down) + bottom * down


def wood(u: float, v: float) -> Color:
    """Oak, with its grain running down."""
    rings = math.sin(u * 34 + 16 * noise(u * 2.2, v * 4))
    fibres = noise(u * 36, v * 14)
    return mix((164, 120, 78), (208, 170, 124), 0.2 + 0.13 * rings + 0.35 * fibres + 0.35 * noise(u * 3, v * 3))


def planks(u: float, v: float) -> Color:
    """Eight rows of two boards, with staggered joints. It tiles."""
    row, across = divmod(u * 8, 1)
    board, along = divmod((v * 2 + row * 0.375) % 2, 1)
    tone = 0.84 + 0.22 * chance(int(row), int(board) + 50)
    joint = across < 1 / 64 or along < 1 / 256
    return shade(wood(across + row * 5, along + board * 9), tone * (0.5 if joint else 1))


def rug(u: float, v: float) -> Color:
    """A lattice of diamonds within a border."""
    x, y = (u - 0.5) * 2.8, (v - 0.5) * 2.1
    edge = min(1.4 - abs(x), 1.05 - abs(y))
    diamond = abs(x / 0.4 % 1 - 0.5) + abs(y / 0.4 % 1 - 0.5)
    color: Color = CREAM
    if 0.04 < edge < 0.07 or 0.22 < edge < 0.25:
        color = NAVY
    elif 0.09 < edge < 0.2:
        along = y if 1.4 - abs(x) < 1.05 - abs(y) else x
        color = CREAM if abs(along / 0.12 % 1 - 0.5) + abs(edge - 0.145) / 0.12 < 0.26 else RUST
    elif edge > 0.25:
        color = mix(NAVY, CREAM, 0.25 + (abs(diamond - 0.5) - 0.02) * 40)
        color = mix(OCHRE, color, (diamond - 0.1) * 40)
    return shade(color, 0.9 + 0.02 * int(6 * noise(u * 90, v * 200)))


def weave(u: float, v: float) -> Color:
    """Grey threads, to multiply a cloth's colour. It tiles."""
    x, y = int(u * 64), int(v * 64)
    return (212 + 12 * chance(x, 0) + 12 * chance(0, y) + 19 * chance(x, y),) * 3


def glow(_u: float, v: float) -> Color:
    """A lampshade, brightest level with its bulb."""
    return mix((205, 135, 72), (255, 232, 190), math.exp(-(((v - 0.55) / 0.36) ** 2)))


def hills(u: float, v: float) -> Color:
    color = mix((238, 222, 194), (236, 178, 126), v * 1.7)
    color = mix((204, 88, 48), color, (math.hypot((u - 0.66) * 1.45, v - 0.33) - 0.13) * 200)
    for layer in range(4):
        ridge = 0.36 + 0.13 * layer + 0.2 * noise(u * 3.2, layer * 7) + 0.03 * noise(u * 13, layer * 7)
        color = mix(color, mix((186, 164, 140), (30, 52, 70), layer / 3), (v - ridge) * 200)
    return color


def arches(u: float, v: float) -> Color:
    x, y = u - 0.5, (v - 0.56) * 1.35
    radius = math.hypot(x, min(y, 0))
    color: Color = CREAM
    if v < 0.9:
        for band, paint in enumerate((RUST, OCHRE, NAVY)):
            color = mix(paint, color, (abs(radius - 0.35 + 0.115 * band) - 0.043) * 150)
    return mix(OCHRE, color, (math.hypot(x - 0.25, y + 0.55) - 0.08) * 150)


def write(name: str, width: int, height: int, paint: Painter) -> None:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = bytearray()
    for y in range(height):
        rows.append(0)
        for x in range(width):
            # Even values compress better, and look the same.
            rows.extend(min(int(channel), 255) & ~1 for channel in paint((x + 0.5) / width, (y + 0.5) / height))
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0))
    body = chunk(b"IDAT", zlib.compress(rows, 9))
    (FOLDER / f"{name}.png").write_bytes(b"\x89PNG\r\n\x1a\n" + header + body + chunk(b"IEND", b""))


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    write("planks", 512, 512, planks)
    write("wood", 128, 128, lambda u, v: wood(v * 2, u))
    write("rug", 512, 384, rug)
    write("weave", 64, 64, weave)
    write("glow", 4, 64, glow)
    write("hills", 320, 220, hills)
    write("arches", 160, 216, arches)


if __name__ == "__main__":
    main()
