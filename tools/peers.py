"""The other rasterisers in `tools/benchmark`. Each runs in its own process, since their libraries clash.

Usage: peers.py NAME SPONZA. Every line of standard input draws one frame, and is answered with its seconds.
"""

import os
import sys
import time
from collections.abc import Callable

EYE, TARGET, UP, FOV = (-9.0, 2.0, 0.0), (0.0, 3.0, 0.0), (0.0, 1.0, 0.0), 60.0
TO_SUN, SUN_LUX = (0.2, 1.0, 0.15), 5.0
RASTER_SIZE = (1280, 720)
ANSWER = "seconds: "

Draw = Callable[[], object]


def filament(model: str) -> Draw:
    os.environ.setdefault("EGL_PLATFORM", "surfaceless")
    import open3d

    offscreen = open3d.visualization.rendering.OffscreenRenderer(*RASTER_SIZE)
    stage = offscreen.scene
    stage.add_model("model", open3d.io.read_triangle_model(model))
    stage.set_lighting(stage.LightingProfile.SOFT_SHADOWS, [-axis for axis in TO_SUN])
    for option, values in {"shadowing": [True], "ambient_occlusion": [True], "antialiasing": [True, False]}.items():
        getattr(stage.view, f"set_{option}")(*values)
    stage.view.set_sample_count(1)
    offscreen.setup_camera(FOV, TARGET, EYE, UP, 0.1, 100.0)
    return lambda: offscreen.render_to_image()


def f3d(model: str) -> Draw:
    import f3d as library

    engine = library.Engine.create(offscreen=True)
    for option in ("hdri.ambient", "effect.ambient_occlusion", "effect.tone_mapping"):
        engine.options[f"render.{option}"] = True
    engine.options["render.effect.antialiasing.mode"] = "fxaa"
    engine.window.size = RASTER_SIZE
    engine.scene.add(model)
    for name, value in {"position": EYE, "focal_point": TARGET, "view_up": UP, "view_angle": FOV}.items():
        setattr(engine.window.camera, name, value)
    return lambda: engine.window.render_to_image()


if __name__ == "__main__":
    draw = {"filament": filament, "f3d": f3d}[sys.argv[1]](sys.argv[2])
    for _ in sys.stdin:
        start = time.perf_counter()
        draw()
        # On a line of its own, after any progress bar.
        print(f"\n{ANSWER}{time.perf_counter() - start}", flush=True)
