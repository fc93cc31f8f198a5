"""Renders one of `interiors.py` with another path tracer, as that ships: unclamped, and not adaptively.

Usage: peer_tracers.py mitsuba|cycles SCENE.json FOLDER. It writes NAME-0.exr and NAME-1.exr, from two seeds, and
prints the seconds of one. Each runs in a process of its own, since their libraries clash.
"""

import json
import math
import os
import sys
import time
from collections.abc import Callable
from ctypes.util import find_library
from types import SimpleNamespace
from typing import Any

ANSWER = "seconds: "
# Takes the samples, a seed, and where to write the image.
Render = Callable[[int, int, str], None]


def load_mitsuba() -> Any:
    if llvm := find_library("LLVM-19"):
        os.environ.setdefault("DRJIT_LIBLLVM_PATH", llvm)
    import mitsuba as library

    library.set_variant("llvm_ad_rgb")
    return library


def mitsuba_render(library: Any, scene: Any) -> Render:
    return lambda samples, seed, path: library.Bitmap(library.render(scene, spp=samples, seed=seed)).write(path)


def mitsuba(scene: Any, folder: str) -> Render:
    library = load_mitsuba()
    film = {"type": "hdrfilm", "width": scene.size[0], "height": scene.size[1], "rfilter": {"type": "box"}}
    placement = library.ScalarTransform4f().look_at(scene.eye, scene.target, (0, 1, 0))
    camera = {"type": "perspective", "to_world": placement, "fov": scene.fov, "fov_axis": "y"}
    things: dict[str, Any] = {"type": "scene", "integrator": {"type": "path", "max_depth": scene.bounces + 1}}
    things["camera"] = camera | {"film": film, "sampler": {"type": "multijitter"}}
    for number, part in enumerate(scene.parts):
        with open(f"{folder}/part{number}.obj", "w") as file:
            file.writelines("v {} {} {}\n".format(*point) for point in part.points)
            file.writelines(f"f {a + 1} {b + 1} {c + 1}\n" for a, b, c in part.triangles)
        matte = {"type": "twosided", "inner": {"type": "diffuse", "reflectance": {"type": "rgb", "value": part.color}}}
        shape = {"type": "obj", "filename": file.name, "face_normals": True, "bsdf": matte}
        glow = {"emitter": {"type": "area", "radiance": {"type": "rgb", "value": part.emission}}}
        things[f"part{number}"] = shape | (glow if any(part.emission) else {})
    for number, (position, candela) in enumerate(scene.lamps):
        intensity = {"type": "rgb", "value": candela}
        things[f"lamp{number}"] = {"type": "point", "position": position, "intensity": intensity}
    if scene.sun_lux:
        direction = [-axis for axis in scene.to_sun]
        things["sun"] = {"type": "directional", "irradiance": scene.sun_lux, "direction": direction}
    if scene.sky:
        things["sky"] = {"type": "constant", "radiance": scene.sky}
    return mitsuba_render(library, library.load_dict(things))


def cycles(scene: Any, _folder: str) -> Render:
    import bpy
    from mathutils import Matrix, Vector

    bpy.ops.wm.read_factory_settings(use_empty=True)
    stage = bpy.context.scene

    def add(data: Any, position: Any = (0, 0, 0), back: Any = (0, 0, 1)) -> Any:
        """Blender's cameras and lights face their -Z. The scene stays Y-up, which nothing here minds."""
        z = Vector(back).normalized()
        x = Vector((0, 1, 0)).cross(z).normalized()
        placed = bpy.data.objects.new(data.name, data)
        placed.matrix_world = Matrix.Translation(position) @ Matrix((x, z.cross(x), z)).transposed().to_4x4()
        stage.collection.objects.link(placed)
        return placed

    for part in scene.parts:
        mesh, material = bpy.data.meshes.new("part"), bpy.data.materials.new("part")
        mesh.from_pydata(part.points, [], part.triangles, shade_flat=True)
        nodes, glows = material.node_tree.nodes, any(part.emission)
        surface = nodes.new("ShaderNodeEmission" if glows else "ShaderNodeBsdfDiffuse")
        surface.inputs["Color"].default_value = [*(part.emission if glows else part.color), 1]
        material.node_tree.links.new(surface.outputs[0], nodes["Material Output"].inputs["Surface"])
        # What glows is a closed box, whose inside is never seen.
        material.cycles.emission_sampling = "FRONT"
        mesh.materials.append(material)
        add(mesh)
    for position, candela in scene.lamps:
        lamp = bpy.data.lights.new("lamp", "POINT")
        lamp.color = [channel / max(candela) for channel in candela]
        lamp.energy, lamp.shadow_soft_size = 4 * math.pi * max(candela), 0
        add(lamp, position)
    if scene.sun_lux:
        sun = bpy.data.lights.new("sun", "SUN")
        sun.energy, sun.angle = scene.sun_lux, 0
        add(sun, back=scene.to_sun)
    stage.world = bpy.data.worlds.new("sky")
    stage.world.node_tree.nodes["Background"].inputs["Color"].default_value = [scene.sky] * 3 + [1]
    lens = bpy.data.cameras.new("camera")
    lens.sensor_fit, lens.angle_y = "VERTICAL", math.radians(scene.fov)
    stage.camera = add(lens, scene.eye, Vector(scene.eye) - Vector(scene.target))
    return cycles_render(scene.size, scene.bounces)


def cycles_render(size: tuple[int, int], bounces: int) -> Render:
    """Renders the scene that Blender holds."""
    import bpy

    stage = bpy.context.scene
    stage.render.engine, stage.render.image_settings.file_format = "CYCLES", "OPEN_EXR"
    stage.render.resolution_x, stage.render.resolution_y = size
    # It does not count the first scattering.
    limits = ("max_bounces", "diffuse_bounces", "glossy_bounces", "transmission_bounces", "transparent_max_bounces")
    off = ("use_adaptive_sampling", "use_denoising", "sample_clamp_indirect", "light_sampling_threshold", "blur_glossy")
    stage.cycles.pixel_filter_type = "BOX"
    for name, value in (dict.fromkeys(limits, bounces - 1) | dict.fromkeys(off, 0)).items():
        setattr(stage.cycles, name, value)

    def render(samples: int, seed: int, path: str) -> None:
        stage.cycles.samples, stage.cycles.seed, stage.render.filepath = samples, seed, path
        bpy.ops.render.render(write_still=True)

    return render


def sampling_seconds(render: Render, samples: int, stem: str) -> float:
    """The quicker of two renders, less one of a single sample, which is all start-up."""

    def timed(count: int, seed: int) -> float:
        start = time.perf_counter()
        render(count, seed, f"{stem}-{seed}.exr")
        return time.perf_counter() - start

    start_up = min(timed(1, 0) for _ in range(2))
    return min(timed(samples, seed) for seed in range(2)) - start_up


if __name__ == "__main__":
    name, path, folder = sys.argv[1:]
    with open(path) as source:
        scene = json.load(source, object_hook=lambda fields: SimpleNamespace(**fields))
    peer = {"mitsuba": mitsuba, "cycles": cycles}[name](scene, folder)
    print(f"\n{ANSWER}{sampling_seconds(peer, scene.samples, f'{folder}/{name}')}")
