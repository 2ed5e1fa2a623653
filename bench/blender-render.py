"""Renders materials in Blender, for bench/blender.js. Each argument after -- is a .glb, or a folder of a Blender zip's
PNGs, which Node Wrangler wires. The picture goes beside it. The light comes from the top left."""
import os
import sys

import addon_utils
import bpy
import numpy
from mathutils import Vector

# Blender 3.4's glTF importer uses an alias that NumPy 1.24 removed.
if "bool" not in vars(numpy):
    numpy.bool = bool

SIDE = 256
SAMPLES = 8
# After the import the plane stands upright and faces -Y.
TO_LIGHT = Vector((-1, -0.8, 1))


def add(data, location, towards):
    item = bpy.data.objects.new(data.name, data)
    item.location = location
    item.rotation_euler = Vector(towards).to_track_quat("-Z", "Y").to_euler()
    bpy.context.scene.collection.objects.link(item)
    return item


def plane_from_node_wrangler(folder):
    bpy.ops.mesh.primitive_plane_add(size=1, rotation=(numpy.pi / 2, 0, 0))
    material = bpy.data.materials.new("material")
    material.use_nodes = True
    bpy.context.object.data.materials.append(material)
    addon_utils.enable("node_wrangler", default_set=True)
    window = bpy.context.window_manager.windows[0]
    area = window.screen.areas[0]
    area.ui_type = "ShaderNodeTree"
    tree = area.spaces.active.node_tree = material.node_tree
    tree.nodes.active = tree.nodes["Principled BSDF"]
    files = [{"name": name} for name in sorted(os.listdir(folder)) if name.endswith(".png")]
    with bpy.context.temp_override(window=window, area=area):
        bpy.ops.node.nw_add_textures_for_principled(directory=folder + os.sep, files=files, relative_path=False)
    for node in tree.nodes:
        if node.type == "TEX_IMAGE":
            print("wired:", node.label, "from", node.image.name, "as", node.image.colorspace_settings.name)


def render(path):
    for item in list(bpy.data.objects):
        bpy.data.objects.remove(item)
    if os.path.isdir(path):
        plane_from_node_wrangler(path)
    else:
        bpy.ops.import_scene.gltf(filepath=path)
    scene = bpy.context.scene
    camera = bpy.data.cameras.new("camera")
    camera.type = "ORTHO"
    camera.ortho_scale = 1
    scene.camera = add(camera, (0, -2, 0), (0, 1, 0))
    sun = bpy.data.lights.new("sun", "SUN")
    sun.energy = 4
    add(sun, TO_LIGHT, -TO_LIGHT)
    scene.render.engine = "CYCLES"
    scene.cycles.device = "CPU"
    scene.cycles.samples = SAMPLES
    scene.cycles.use_denoising = False
    scene.view_settings.view_transform = "Standard"
    scene.render.resolution_x = scene.render.resolution_y = SIDE
    scene.render.filepath = path + ".png"
    bpy.ops.render.render(write_still=True)


for argument in sys.argv[sys.argv.index("--") + 1 :]:
    render(os.path.abspath(argument))
