"""Renders a Mitsuba scene file with another path tracer, as that ships: unclamped, and not adaptively.

Usage: peer_rooms.py mitsuba|cycles SCENE.xml FOLDER. It writes and prints what peer_tracers.py does. Cycles cannot read
the file. It gets FOLDER/scene.obj, from `halation export`, and the camera and lights that Mitsuba's run has left there.
"""

import json
import math
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from peer_tracers import ANSWER, Render, cycles_render, load_mitsuba, mitsuba_render, sampling_seconds

SIZE = (256, 144)
# Mitsuba's samples are quick, and its sampler wants a square number of them.
SAMPLES = {"halation": 128, "mitsuba": 256, "cycles": 128}
PANORAMA_WIDTH = 1024


def resized(file: Path, folder: Path) -> Path:
    """A copy of the file with our size, a box filter and Mitsuba's best sampler."""
    tree = ElementTree.parse(file)
    for sensor in tree.findall("sensor"):
        sensor[:] = [part for part in sensor if part.tag not in ("film", "sampler")]
        film = ElementTree.SubElement(sensor, "film", type="hdrfilm")
        for name, value in zip(("width", "height"), SIZE):
            ElementTree.SubElement(film, "integer", name=name, value=str(value))
        ElementTree.SubElement(film, "rfilter", type="box")
        ElementTree.SubElement(sensor, "sampler", type="ldsampler")
    for path in tree.findall(".//string[@name='filename']"):
        path.set("value", str(file.resolve().parent / path.attrib["value"]))
    tree.write(folder / "scene.xml")
    return folder / "scene.xml"


def leave_stage(library: Any, scene: Any, folder: Path) -> None:
    """Writes the camera and the suns as JSON, and the environment as Blender maps a panorama in a Z-up world."""
    import drjit
    import numpy

    values, at = library.traverse(scene.sensors()[0]), drjit.zeros(library.SurfaceInteraction3f)
    stage = {"camera": numpy.array(values["to_world"].matrix).reshape(4, 4).tolist(), "fov": values["x_fov"][0]}
    suns = [light for light in scene.emitters() if library.has_flag(light.flags(), library.EmitterFlags.DeltaDirection)]
    samples = [sun.sample_direction(at, (0.5, 0.5)) for sun in suns]
    stage["suns"] = [(numpy.ravel(it.d).tolist(), float(numpy.mean(lux))) for it, lux in samples]
    (folder / "stage.json").write_text(json.dumps(stage))
    across, down = ((numpy.arange(count) + 0.5) / count for count in (PANORAMA_WIDTH, PANORAMA_WIDTH // 2))
    turn, tilt = (grid.ravel() for grid in numpy.meshgrid((across - 0.5) * 2 * math.pi, down * math.pi))
    at.wi = -library.Vector3f(numpy.sin(tilt) * numpy.cos(turn), numpy.cos(tilt), numpy.sin(tilt) * numpy.sin(turn))
    sky = numpy.array(scene.environment().eval(at)).T if scene.environment() else numpy.zeros((len(turn), 3), "f4")
    library.Bitmap(numpy.ascontiguousarray(sky).reshape(-1, PANORAMA_WIDTH, 3)).write(str(folder / "sky.exr"))


def mitsuba(file: Path, folder: Path) -> Render:
    library = load_mitsuba()
    scene = library.load_file(str(resized(file, folder)))
    leave_stage(library, scene, folder)
    return mitsuba_render(library, scene)


def emit_from_the_front(material: Any) -> None:
    """As Mitsuba's emitters do. Blender's emit from both sides."""
    tree = material.node_tree
    inputs = tree.nodes["Principled BSDF"].inputs
    strength = inputs["Emission Strength"]
    if strength.default_value * max(inputs["Emission Color"].default_value[:3]) > 0:
        side = tree.nodes.new("ShaderNodeMapRange")
        side.inputs["To Min"].default_value, side.inputs["To Max"].default_value = strength.default_value, 0
        tree.links.new(tree.nodes.new("ShaderNodeNewGeometry").outputs["Backfacing"], side.inputs["Value"])
        tree.links.new(side.outputs["Result"], strength)
        material.cycles.emission_sampling = "FRONT"


def cycles(_file: Path, folder: Path) -> Render:
    import bpy
    from mathutils import Matrix, Vector

    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.wm.obj_import(filepath=str(folder / "scene.obj"))
    for material in bpy.data.materials:
        emit_from_the_front(material)
    scene, stage = bpy.context.scene, json.loads((folder / "stage.json").read_text())

    def add(data: Any, placement: Any) -> Any:
        placed = bpy.data.objects.new(data.name, data)
        # The importer has turned the model Z-up.
        placed.matrix_world = Matrix.Rotation(math.pi / 2, 4, "X") @ placement
        scene.collection.objects.link(placed)
        return placed

    lens = bpy.data.cameras.new("camera")
    lens.sensor_fit, lens.angle_x = "HORIZONTAL", math.radians(stage["fov"])
    # Mitsuba's camera faces its +Z, and Blender's its -Z.
    scene.camera = add(lens, Matrix(stage["camera"]) @ Matrix.Rotation(math.pi, 4, "Y"))
    for toward, lux in stage["suns"]:
        sun = bpy.data.lights.new("sun", "SUN")
        sun.energy, sun.angle = lux, 0
        add(sun, Vector(toward).to_track_quat("Z", "Y").to_matrix().to_4x4())
    scene.world = bpy.data.worlds.new("sky")
    nodes = scene.world.node_tree.nodes
    sky = nodes.new("ShaderNodeTexEnvironment")
    sky.image = bpy.data.images.load(str(folder / "sky.exr"))
    scene.world.node_tree.links.new(sky.outputs[0], nodes["Background"].inputs["Color"])
    # As good as no limit.
    return cycles_render(SIZE, bounces=64)


if __name__ == "__main__":
    name, path, where = sys.argv[1:]
    peer = {"mitsuba": mitsuba, "cycles": cycles}[name](Path(path), Path(where))
    print(f"\n{ANSWER}{sampling_seconds(peer, SAMPLES[name], f'{where}/{name}')}")
