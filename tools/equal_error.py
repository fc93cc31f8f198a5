"""Races the path tracer with Mitsuba and Cycles. Time to equal error is a render's time multiplied by its error."""

import dataclasses
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import interiors
import peer_tracers
import peers
from program import execute, heading, row

PEERS = {"mitsuba": sys.executable, "cycles": os.environ.get("CYCLES_PYTHON", sys.executable)}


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


def race(scene: interiors.Interior, folder: Path) -> list[str]:
    arguments = scene.save(folder)

    def ours(samples: int, seed: int, path: str) -> None:
        execute("render", *arguments, "--spp", samples, "--seed", seed, "-o", path)

    seconds = {"halation": peer_tracers.sampling_seconds(ours, scene.samples, f"{folder}/halation")}
    (folder / "scene.json").write_text(json.dumps(dataclasses.asdict(scene)))
    for name, python in PEERS.items():
        command = [python, peer_tracers.__file__, name, str(folder / "scene.json"), str(folder)]
        printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        seconds[name] = float(printed.split(peer_tracers.ANSWER)[1].split()[0])

    pairs = {name: [pixels(folder / f"{name}-{seed}.exr") for seed in range(2)] for name in seconds}
    mean: Any = sum(a + b for a, b in pairs.values()) / (2 * len(pairs))
    # Two independent renders differ by twice the mean square error of one.
    errors = {name: ((a - b) ** 2 / (mean**2 + 0.01)).mean() / 2 for name, (a, b) in pairs.items()}
    costs = {name: seconds[name] * errors[name] for name in seconds}
    disagreement = max(abs((a + b).mean() / 2 / mean.mean() - 1) for a, b in pairs.values())
    cells = [f"{seconds[name]:.1f} s, {errors[name]:.4f}" for name in seconds]
    return [*cells, *(f"{costs[name] / costs['halation']:.1f}x" for name in PEERS), f"{disagreement:.1%}"]


def tracers(sponza: Path, folder: Path) -> None:
    print(heading("Scene", "Halation", "Mitsuba", "Cycles", "Against Mitsuba", "Against Cycles", "Brightness apart"))
    for title, build in (interiors.ALL | {"Sponza in clay": lambda: clay_sponza(sponza)}).items():
        print(row([title, *race(build(), folder)]), flush=True)
