"""The other rasterisers in `tools/benchmark`. Each runs in its own process, since their libraries clash.

Usage: peers.py NAME MODEL VIEW. Every line of standard input draws one frame, and is answered with its seconds.
"""

import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class View:
    eye: tuple[float, float, float]
    target: tuple[float, float, float]
    fov: float


VIEWS = {
    "Sponza": View((-9, 2, 0), (0, 3, 0), 60),
    "DamagedHelmet": View((0.8, 0.4, 2.4), (0, 0, 0), 45),
    "A scan": View((0, 4, 13), (0, 0, 2), 50),
}
UP = (0.0, 1.0, 0.0)
TO_SUN, SUN_LUX = (0.2, 1.0, 0.15), 5.0
RASTER_SIZE = (1280, 720)
ANSWER = "seconds: "

Draw = Callable[[], object]


def filament(model: str, view: View) -> Draw:
    os.environ.setdefault("EGL_PLATFORM", "surfaceless")
    import open3d

    offscreen = open3d.visualization.rendering.OffscreenRenderer(*RASTER_SIZE)
    stage = offscreen.scene
    stage.add_model("model", open3d.io.read_triangle_model(model))
    stage.set_lighting(stage.LightingProfile.SOFT_SHADOWS, [-axis for axis in TO_SUN])
    for option, values in {"shadowing": [True], "ambient_occlusion": [True], "antialiasing": [True, False]}.items():
        getattr(stage.view, f"set_{option}")(*values)
    stage.view.set_sample_count(1)
    offscreen.setup_camera(view.fov, view.target, view.eye, UP, 0.1, 100.0)
    return lambda: offscreen.render_to_image()


def f3d(model: str, view: View) -> Draw:
    import f3d as library

    engine = library.Engine.create(offscreen=True)
    for option in ("hdri.ambient", "effect.ambient_occlusion", "effect.tone_mapping"):
        engine.options[f"render.{option}"] = True
    engine.options["render.effect.antialiasing.mode"] = "fxaa"
    engine.window.size = RASTER_SIZE
    engine.scene.add(model)
    camera = {"position": view.eye, "focal_point": view.target, "view_up": UP, "view_angle": view.fov}
    for name, value in camera.items():
        setattr(engine.window.camera, name, value)
    return lambda: engine.window.render_to_image()


if __name__ == "__main__":
    draw = {"filament": filament, "f3d": f3d}[sys.argv[1]](sys.argv[2], VIEWS[sys.argv[3]])
    for _ in sys.stdin:
        start = time.perf_counter()
        draw()
        # On a line of its own, after any progress bar.
        print(f"\n{ANSWER}{time.perf_counter() - start}", flush=True)
