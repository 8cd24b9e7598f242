"""Meshes and voxels as users have them, and what `check` says of solids."""

import itertools
import json
import random
import struct

import h5py
import numpy as np
import pytest
import tifffile

from ebullio.run import read_table
from validation.builders import ball, faces, lattice_case


def octahedron(radius):
    return [
        [np.eye(3)[axis] * sign * radius for axis, sign in enumerate(signs)]
        for signs in itertools.product((-1, 1), repeat=3)
    ]


def text_stl(triangles):
    facets = "".join(
        "facet normal 0 0 0\nouter loop\n"
        + "".join("vertex {} {} {}\n".format(*v) for v in corners)
        + "endloop\nendfacet\n"
        for corners in triangles
    )
    return f"solid test\n{facets}endsolid test\n".encode()


def binary_stl(triangles):
    """Its header begins as a text file's does, which many exporters write."""
    facets = b"".join(struct.pack("<12fH", 0, 0, 0, *np.ravel(corners), 0) for corners in triangles)
    return b"solid test".ljust(80) + struct.pack("<I", len(triangles)) + facets


@pytest.mark.parametrize("stl", [text_stl, binary_stl])
def test_a_mesh_fills_its_inside_and_must_be_closed(ebullio, stl):
    (ebullio.folder / "cases").mkdir()
    mesh = {"shape": "mesh", "file": "my mesh.stl", "scale": 2, "offset": [8.5, 7.5, 6.5], "temperature": 0.9}
    case = ebullio.write(lattice_case([17, 15, 13], 1, {"solid": [mesh]}), "cases/mesh.toml")
    ebullio.write(stl(octahedron(2.75)), "cases/my mesh.stl")
    ebullio("run", case, "--output", "out")
    z, y, x = np.indices((13, 15, 17))
    with h5py.File(ebullio.folder / "out/fields_000000001.vtkhdf") as file:
        assert np.array_equal(file["VTKHDF/PointData/solid"], abs(x - 8) + abs(y - 7) + abs(z - 6) < 5.5)
    ebullio.write(stl(octahedron(2.75)[1:]), "cases/my mesh.stl")
    assert "my mesh.stl: the mesh is leaky" in ebullio("check", case, status=2)
    ebullio.write(b"not a mesh", "cases/my mesh.stl")
    assert "not a whole STL mesh" in ebullio("check", case, status=2)


def quads(low, high):
    """Of a box, facing out."""
    corners = [[(low, high)[i >> axis & 1][axis] for axis in range(3)] for i in range(8)]
    return np.array(corners, float)[
        [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)], :
    ]


def box(low, high):
    return quads(low, high)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 3)


def obj(polygons):
    points = "".join("v {} {} {}\n".format(*point) for polygon in polygons for point in polygon)
    sides = "".join("f " + " ".join(str(4 * i + k + 1) for k in range(4)) + "\n" for i in range(len(polygons)))
    return f"# é\nmtllib gone.mtl\no part\n# C:\\parts\\\n{points}usemtl steel\n{sides}".replace("\n", "\r\n").encode(
        "utf-8-sig"
    )


def l_shaped_obj():
    """A prism with concave ends. Its indices count back, have textures and normals, and run over the line's end."""
    outline = [(22, 2), (22, 12), (12, 12), (12, 22), (2, 22), (2, 2)]
    points = "".join(f"v {x},0 {y} {z} 1.0 # a corner\n" for z in (2, 8) for x, y in outline)
    faces = [range(5, -1, -1), range(6, 12), *([i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6] for i in range(6))]
    sides = "".join("f " + " \\\n".join(f"{index - 12}/1/1" for index in face) + "\n" for face in faces)
    return f"{points}vt 0 0\nvn 0 0 1\n{sides}".encode()


def ply(polygons, order=None, promised=24):
    form = {None: "ascii", "<": "binary_little_endian", ">": "binary_big_endian"}[order]
    head = f"ply\nformat {form} 1.0\nelement vertex {promised}\n" + "".join(
        f"property float {axis}\n" for axis in "xyz"
    )
    head += "element face 6\nproperty list uchar int vertex_indices\nend_header\n"
    rows = [
        *(("3f", point) for point in polygons.reshape(-1, 3)),
        *(("B4i", [4, *range(4 * i, 4 * i + 4)]) for i in range(6)),
    ]
    return head.encode() + b"".join(
        struct.pack(order + kind, *row) if order else " ".join(map(str, row)).encode() + b"\n" for kind, row in rows
    )


def unusual_ply(polygons):
    """With a comment first, an element of its own, short coordinates, and strips of 64-bit indices."""
    head = "ply\ncomment scanned\nformat binary_little_endian 1.0\nelement camera 1\nproperty list uchar double view\n"
    head += "element vertex 24\n" + "".join(f"property short {axis}\n" for axis in "xyz")
    head += "element tristrips 1\nproperty list int int64 vertex_indices\nend_header\n"
    strips = [index for i in range(0, 24, 4) for index in (i, i + 1, i + 3, i + 2, -1)]
    return head.encode() + struct.pack("<B2d72hi30q", 2, 0.5, 0.5, *polygons.astype(int).ravel(), 30, *strips)


def solids_of(ebullio, solids, cells=(24, 24, 24), changes=None):
    case = lattice_case(
        list(cells),
        0,
        {"model.sigma": 1.25, "solid": [own | {"temperature": 0.86} for own in solids]} | (changes or {}),
    )
    return ebullio.write(case)


def survey(ebullio, *arguments):
    return json.loads(ebullio("check", solids_of(ebullio, *arguments), "--json"))


BASE, PIN, VOID = box((2, 2, 2), (22, 22, 8)), box((8, 8, 4), (16, 16, 18)), box((6, 6, 4), (12, 12, 6))
SPLIT = (BASE[0, 0] + BASE[0, 1]) / 2
JITTER = np.random.default_rng(1).uniform(-2e-4, 2e-4, BASE.shape)
MESHES = {
    "overlap.stl": (text_stl(BASE) + text_stl(PIN), 3040),
    "inverted_overlap.stl": (binary_stl([*BASE, *PIN[:, ::-1]]), 3040),
    "joined.stl": (text_stl(BASE) + b"\xef\xbb\xbf" + text_stl(PIN + [0, 0, 5]), 2400 + 896),
    "stacked.stl": (binary_stl([*BASE, *BASE + [0, 0, 6]]), 4800),
    "twice.stl": (binary_stl([*BASE, *BASE]), 2400),
    "within.stl": (binary_stl([*BASE, *VOID]), 2400),
    "void.stl": (binary_stl([*BASE, *VOID[:, ::-1]]), 2400 - 72),
    "inverted_void.stl": (binary_stl([*BASE[:, ::-1], *VOID]), 2400 - 72),
    "flipped_facet.stl": (binary_stl([BASE[8, ::-1], *np.delete(BASE, 8, 0)]), 2400),
    "repeated_facet.stl": (binary_stl([*BASE, BASE[8]]), 2400),
    "capitals.stl": (text_stl(BASE).upper(), 2400),
    "utf16.stl": (("\n" + text_stl(BASE).decode()).encode("utf-16"), 2400),
    "commas.stl": (text_stl(BASE).replace(b".", b",").replace(b"\n", b"\r"), 2400),
    "extra_byte.stl": (binary_stl(BASE) + b"\n", 2400),
    "cracks.stl": (text_stl(BASE + JITTER), 2400),
    "t_junction.stl": (text_stl([*BASE[1:], [BASE[0, 0], SPLIT, BASE[0, 2]], [SPLIT, BASE[0, 1], BASE[0, 2]]]), 2400),
    "fortran.obj": (obj(quads((2, 2, 2), (22.5, 22.5, 8))).replace(b"22.5", b"2.2D+01"), 2400),
    # Its first byte is that of a line end.
    "newline.ply": (ply(quads((2 + 10 * 2.0**-22, 2, 2), (22, 22, 8)), "<"), 2400),
    "strips.ply": (unusual_ply(quads((2, 2, 2), (22, 22, 8))), 2400),
    "concave.obj": (l_shaped_obj(), 1800),
    "quads.OBJ": (obj(quads((2, 2, 2), (22, 22, 8))), 2400),
    **{
        f"{name}.ply": (ply(quads((2, 2, 2), (22, 22, 8)), order), 2400)
        for name, order in (("text", None), ("little", "<"), ("big", ">"))
    },
}


@pytest.mark.parametrize("name", MESHES)
def test_meshes_as_exporters_write_them(ebullio, name):
    content, cells = MESHES[name]
    assert survey(ebullio, [{"shape": "mesh", "file": ebullio.write(content, name)}])["solids"][0]["cells"] == cells


def test_a_ply_far_from_its_origin_keeps_its_digits(ebullio):
    far = ply(quads((2, 2, 2), (22, 22, 8)) + 1e8).replace(b"property float", b"property double")
    solid = {"shape": "mesh", "file": ebullio.write(far, "far.ply"), "offset": [-1e8] * 3}
    assert survey(ebullio, [solid])["solids"][0]["cells"] == 2400


@pytest.mark.parametrize("seed", range(3))
def test_random_bodies_are_their_union(ebullio, seed):
    choose, expected, triangles = random.Random(seed), np.zeros((24, 24, 24), bool), []
    for _ in range(8):
        low = np.array([choose.randrange(16) for _ in range(3)])
        high = low + [choose.randrange(2, 9) for _ in range(3)]
        expected[low[2] : high[2], low[1] : high[1], low[0] : high[0]] = True
        triangles += list(box(low, high))
    choose.shuffle(triangles)
    case = solids_of(ebullio, [{"shape": "mesh", "file": ebullio.write(binary_stl(triangles), "bodies.stl")}])
    assert np.array_equal(ebullio.run((ebullio.folder / case).read_bytes()).field("solid"), expected)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("hole.stl", binary_stl(BASE[2:]), "hole of 4 edges near (12, 12, 2)"),
        ("cut.stl", binary_stl(BASE)[:-30], "not a whole STL"),
        ("cut_text.stl", text_stl(BASE)[:-45], "not a whole STL"),
        ("nan.stl", text_stl(BASE).replace(b"22.0", b"nan", 1), "not a finite number"),
        ("huge.ply", ply(quads((2, 2, 2), (8, 8, 8)), "<", 2 * 10**9), "promises"),
        ("cut.ply", ply(quads((2, 2, 2), (8, 8, 8)), "<")[:-5], "cut short"),
        ("index.ply", ply(quads((2, 2, 2), (8, 8, 8))).replace(b"22 23", b"22 24"), "vertex 24, of 24"),
        ("index.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 99\n", "not a whole OBJ"),
        ("word.obj", b"v 0 0 0\nv 1 0 0\nv 0 one 0\nf 1 2 3\n", "not a finite number: v 0 one 0"),
        ("fills.stl", binary_stl((BASE - [12, 12, 5]) * 1000), "no fluid"),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value else "",
)
def test_bad_meshes_are_refused_with_their_cause(ebullio, name, content, cause):
    case = solids_of(ebullio, [{"shape": "mesh", "file": ebullio.write(content, name)}])
    for command in ("check", "run"):
        printed = ebullio(command, case, status=2)
        assert cause in printed
        assert "input.toml" in printed


LABELS = np.random.default_rng(2).integers(0, 3, (11, 20, 35))


def save_folder(path):
    path.mkdir()
    for index, layer in enumerate(LABELS):
        tifffile.imwrite(path / f"slice_{index}.tif", layer.astype("u1"))


def save_hdf5(path, values=LABELS, **options):
    with h5py.File(path, "w") as file:
        file.create_dataset("solid", data=values, **options)


def save_bitfield(path):
    with h5py.File(path, "w") as file:
        dataset = h5py.h5d.create(file.id, b"solid", h5py.h5t.STD_B8LE, h5py.h5s.create_simple(LABELS.shape))
        dataset.write(h5py.h5s.ALL, h5py.h5s.ALL, LABELS.astype("u1"), h5py.h5t.STD_B8LE)


def save_oriented(path, values, orientation):
    tifffile.imwrite(path, values.astype("u1"), extratags=[(274, "H", 1, orientation, False)])


def save_folder_with_preview(path):
    save_folder(path)
    tifffile.imwrite(path / "preview.tif", LABELS[0].astype("u1"))


VOXELS = {
    "plain.npy": (lambda path: np.save(path, LABELS), {"labels": [2]}),
    "bool.npy": (lambda path: np.save(path, LABELS == 2), {}),
    "fortran.npy": (lambda path: np.save(path, np.asfortranarray(LABELS - 3, ">i2")), {"threshold": -1}),
    "bytes.raw": (lambda path: LABELS.astype("u1").tofile(path), {"size": [35, 20, 11], "labels": [2, 7]}),
    "floats.raw": (
        lambda path: (LABELS / 2).astype("<f4").tofile(path),
        {"size": [35, 20, 11], "type": "float32", "threshold": 0.7},
    ),
    "stack.tif": (
        lambda path: tifffile.imwrite(path, 300 * LABELS.astype("u2"), byteorder=">", rowsperstrip=3),
        {"threshold": 500},
    ),
    "tiles.tif": (
        lambda path: tifffile.imwrite(path, LABELS.astype("f4"), tile=(16, 16), compression="zlib"),
        {"labels": [2]},
    ),
    "bits.tif": (lambda path: tifffile.imwrite(path, LABELS == 2), {}),
    "imagej.tif": (
        lambda path: tifffile.imwrite(path, LABELS.astype("u1"), imagej=True, metadata={"axes": "ZYX"}),
        {"labels": [2]},
    ),
    "turned.tif": (lambda path: save_oriented(path, LABELS[:, ::-1, ::-1], 3), {"labels": [2]}),
    "gaps.npy": (lambda path: np.save(path, np.where(LABELS == 1, np.nan, LABELS)), {}),
    "slices": (save_folder, {"labels": [2]}),
    "grey.h5": (save_hdf5, {"labels": [2]}),
    "bitfield.h5": (save_bitfield, {"threshold": 2}),
}


@pytest.mark.parametrize("name", VOXELS)
def test_voxels_in_every_format(ebullio, name):
    save, keys = VOXELS[name]
    save(ebullio.folder / name)
    case = solids_of(ebullio, [{"shape": "voxels", "file": name} | keys], LABELS.shape[::-1])
    assert np.array_equal(ebullio.run((ebullio.folder / case).read_bytes()).field("solid"), LABELS == 2)


def save_cut_short(path):
    tifffile.imwrite(path, LABELS.astype("u1"))
    path.write_bytes(path.read_bytes()[:3000])


@pytest.mark.parametrize(
    ("name", "save", "keys", "cause"),
    [
        ("lzf.h5", lambda path: save_hdf5(path, compression="lzf"), {}, "filter lzf"),
        ("full.h5", lambda path: save_hdf5(path, LABELS + 1), {}, "`labels`"),
        ("size.raw", lambda path: LABELS.astype("u2").tofile(path), {"size": [35, 20, 11]}, "check `size` and `type`"),
        ("bare.raw", lambda path: LABELS.tofile(path), {}, "give their `size`"),
        ("text.npy", lambda path: np.save(path, LABELS.astype(str)), {}, "whole numbers"),
        ("colour.tif", lambda path: tifffile.imwrite(path, np.zeros((5, 6, 3), "u1")), {}, "colours"),
        ("cut.tif", save_cut_short, {}, "cut short"),
        ("hyper.tif", lambda path: tifffile.imwrite(path, np.zeros((3, 2, 5, 6), "u1"), imagej=True), {}, "hyperstack"),
        (
            "large.tif",
            lambda path: tifffile.imwrite(
                path, LABELS.astype("u1"), imagej=True, truncate=True, metadata={"axes": "ZYX"}
            ),
            {},
            "fewer pages",
        ),
        ("swapped.tif", lambda path: save_oriented(path, LABELS, 5), {}, "orientation"),
        ("stray", save_folder_with_preview, {}, "one series of images"),
    ],
)
def test_bad_voxels_are_refused_with_their_cause(ebullio, name, save, keys, cause):
    save(ebullio.folder / name)
    assert cause in ebullio(
        "check", solids_of(ebullio, [{"shape": "voxels", "file": name} | keys], LABELS.shape[::-1]), status=2
    )


def test_an_image_that_shows_zero_as_white_is_warned_of_until_it_has_labels(ebullio):
    tifffile.imwrite(ebullio.folder / "white.tif", (LABELS == 2).astype("u1"), photometric="miniswhite")
    for keys in ({}, {"labels": [1]}):
        found = survey(ebullio, [{"shape": "voxels", "file": "white.tif"} | keys], LABELS.shape[::-1])["warnings"]
        assert any("min-is-white" in warning for warning in found) == (not keys)


def test_a_resume_refuses_a_changed_slice(ebullio):
    save_folder(ebullio.folder / "slices")
    case = solids_of(
        ebullio,
        [{"shape": "voxels", "file": "slices", "labels": [2]}],
        LABELS.shape[::-1],
        {"output.final_checkpoint": True},
    )
    ebullio("run", case)
    tifffile.imwrite(ebullio.folder / "slices/slice_7.tif", LABELS[0].astype("u1"))
    assert 'slices", has changed' in ebullio("run", case, "--resume", status=2)


def test_check_measures_solids_and_finds_pockets_and_wrong_scales(ebullio):
    block = {"shape": "box", "min": [4, 0], "max": [20, 10], "name": "加热器"}
    found = survey(ebullio, [block], (40, 20), faces(2, "wall"))
    assert found["solids"] == [
        {"name": "加热器", "min": [4, 0], "max": [20, 10], "cells": 160, "volume": 160, "share": 0.2}
    ]
    assert not found["warnings"]
    ebullio("run", "input.toml", "--output", "out")
    assert "heat_flow_加热器" in read_table(ebullio.folder / "out/series.csv")
    hollow = lattice_case([40, 20], 0, {"solid": [block | {"temperature": 0.86}, ball([12, 5], 2, cut=True)]})
    assert "1 sealed pocket, the largest of 12 cells" in ebullio("check", ebullio.write(hollow))
    for scale in (1e-3, 1e3):
        mesh = {"shape": "mesh", "file": ebullio.write(binary_stl(BASE), "base.stl"), "scale": scale}
        assert "likely wrong" in " ".join(survey(ebullio, [mesh])["warnings"])
