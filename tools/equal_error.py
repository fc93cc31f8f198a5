"""Races the path tracer with Mitsuba and Cycles. Time to equal error is a render's time multiplied by its error."""

import dataclasses
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import interiors
import peer_rooms
import peer_tracers
import peers
from program import execute, heading, row

PEERS = {"mitsuba": sys.executable, "cycles": os.environ.get("CYCLES_PYTHON", sys.executable)}
HEADING = heading("Scene", "Halation", "Mitsuba", "Cycles", "Against Mitsuba", "Against Cycles", "Brightness apart")
# In a glossy room, this fraction of the pixels is left out, since a few fireflies would decide the error.
FIREFLIES = 0.001


def clay_sponza(model: Path) -> interiors.Interior:
    import trimesh

    mesh = trimesh.load_scene(model, skip_materials=True, process=False).to_mesh()
    clay = interiors.Part((0.6, 0.6, 0.6), points=mesh.vertices.tolist(), triangles=mesh.faces.tolist())
    view = peers.VIEWS["Sponza"]
    scene = interiors.Interior(view.eye, view.target, [clay], sky=1, to_sun=peers.TO_SUN, sun_lux=peers.SUN_LUX)
    return dataclasses.replace(scene, fov=view.fov, size=(256, 144), bounces=4, samples=64)


def pixels(path: Path) -> Any:
    import numpy
    import OpenEXR

    with OpenEXR.File(str(path), separate_channels=True) as file:
        return numpy.stack([file.channels()[name].pixels for name in "RGB"]).astype(float)


def race(arguments: list[str], samples: int, peers_run: list[str], folder: Path, dropped: float = 0) -> list[str]:
    """`peers_run` is the script that runs a peer, and its scene. The worst fraction of the pixels is `dropped`."""
    import numpy

    def ours(samples: int, seed: int, path: str) -> None:
        execute("render", *arguments, "--spp", samples, "--seed", seed, "-o", path)

    seconds = {"halation": peer_tracers.sampling_seconds(ours, samples, f"{folder}/halation")}
    for name, python in PEERS.items():
        command = [python, peers_run[0], name, peers_run[1], str(folder)]
        printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        seconds[name] = float(printed.split(peer_tracers.ANSWER)[1].split()[0])

    pairs = {name: [pixels(folder / f"{name}-{seed}.exr") for seed in range(2)] for name in seconds}
    # The median, so that a firefly does not excuse itself.
    truth: Any = numpy.median([image for pair in pairs.values() for image in pair], axis=0)

    def error(a: Any, b: Any) -> float:
        # Two independent renders differ by twice the mean square error of one.
        each = numpy.sort(((a - b) ** 2 / (truth**2 + 0.01)).mean(0), None) / 2
        return float(each[: round(len(each) * (1 - dropped))].mean())

    errors = {name: error(*pair) for name, pair in pairs.items()}
    costs = {name: seconds[name] * errors[name] for name in seconds}
    means = [numpy.minimum((a + b) / 2, 1).mean() for a, b in pairs.values()]
    disagreement = max(abs(mean / numpy.mean(means) - 1) for mean in means)
    cells = [f"{seconds[name]:.1f} s, {errors[name]:.4f}" for name in seconds]
    return [*cells, *(f"{costs[name] / costs['halation']:.1f}x" for name in PEERS), f"{disagreement:.1%}"]


def tracers(sponza: Path, folder: Path) -> None:
    print(HEADING)
    for title, build in (interiors.ALL | {"Sponza in clay": lambda: clay_sponza(sponza)}).items():
        scene = build()
        (folder / "scene.json").write_text(json.dumps(dataclasses.asdict(scene)))
        peers_run = [peer_tracers.__file__, str(folder / "scene.json")]
        print(row([title, *race(scene.save(folder), scene.samples, peers_run, folder)]), flush=True)


def rooms(files: list[Path], folder: Path) -> None:
    """Races on Mitsuba scene files, with nothing set."""
    print(HEADING)
    for number, file in enumerate(files):
        (own := folder / str(number)).mkdir()
        execute("export", file, "-o", own / "scene.obj")
        arguments = [str(file), "--mode=path", "--size={}x{}".format(*peer_rooms.SIZE)]
        cells = race(arguments, peer_rooms.SAMPLES["halation"], [peer_rooms.__file__, str(file)], own, FIREFLIES)
        print(row([file.resolve().parent.name, *cells]), flush=True)
