"""Writes HDF5 files with h5py into a folder, and prints what each should be read as."""
import bz2
import json
import os
import struct
import sys
import zlib

import h5py
import numcodecs
import numpy as np
from h5py import h5d, h5p, h5s, h5t
from numcodecs import lz4

os.chdir(sys.argv[1])
random = np.random.default_rng(21)
cases = {}


def noise(shape=(5, 6, 7), dtype="<u2", most=40):
    return random.integers(0, most, shape).astype(dtype)


def expect(name, path, array, options=None, **rest):
    dims = [*array.shape[::-1], 1, 1][:3]
    cases[name] = dict(path=path, options=options or {}, dims=dims, values=array.ravel().tolist(), **rest)


def refuse(name, path, error, options=None):
    cases[name] = dict(path=path, options=options or {}, error=error)


def create(file, name, kind, shape, change):
    """A dataset with what only the low-level calls can set."""
    settings = h5p.create(h5p.DATASET_CREATE)
    change(settings)
    return h5py.Dataset(h5d.create(file.id, name.encode(), kind, h5s.create_simple(shape), settings))


# Each way to list chunks, with enough of them for pages and for inner nodes, and with some never written.
INDEXES = {
    "an old tree": ("earliest", (70, 90), None),
    "a fixed array": ("latest", (20, 30), (25, 40)),
    "a fixed array in pages": ("latest", (70, 90), None),
    "an extensible array": ("latest", (70, 90), (75, None)),
    "a new tree": ("latest", (100, 240), (None, None)),
}
for name, (version, shape, most) in INDEXES.items():
    with h5py.File(f"{name}.h5", "w", libver=version, userblock_size=512) as file:
        for packing in [None, "gzip"]:
            data = file.create_dataset(f"{packing}", shape, ">i2", chunks=(1, 2), maxshape=most, fillvalue=-7, compression=packing)
            data[: shape[0] // 3] = noise((shape[0] // 3, shape[1]))
            data[-19:, 4:] = noise((19, shape[1] - 4))
            absent = data[:].tolist()
            absent = sum(row.count(-7) for row in absent) // 2
            expect(f"{name}, {packing}", f"{name}.h5", data[:], {"array": f"{packing}"}, note=f"^{absent} of the .* -7", isSpare=not packing)

with h5py.File("layouts.h5", "w", libver="latest", track_order=True) as file:
    far = file.create_dataset("far", (300000, 2), "u1", chunks=(1, 2), maxshape=(None, 2))
    far[200000:203000:7] = 9
    crop = [[0, 2], [198000, 206000], [0, 1]]
    expect("an extensible array in pages", "layouts.h5", far[198000:206000], {"array": "far", "crop": crop}, note="absent")
    file.create_dataset("single", data=noise(), chunks=(5, 6, 7), compression="lzf", shuffle=True, fletcher32=True)
    file.create_dataset("incompressible", data=noise(most=65536), chunks=(2, 3, 4), compression="lzf")
    file.create_dataset("scaled", data=noise(), chunks=(2, 3, 4), scaleoffset=0, compression="gzip")
    early = lambda settings: (settings.set_chunk((2, 4, 4)), settings.set_alloc_time(h5d.ALLOC_TIME_EARLY))
    create(file, "implicit", h5t.STD_U16LE, (5, 6, 7), early)[:] = noise()
    create(file, "compact", h5t.STD_U16LE, (5, 6, 7), lambda settings: settings.set_layout(h5d.COMPACT))[:] = noise()
    file.create_dataset("enumeration", data=noise(dtype=">i2", most=3), dtype=h5py.enum_dtype(dict(a=0, b=1, c=2), ">i2"))
    file.attrs.create("state", 1, dtype=file["enumeration"].dtype)
    twelve = h5t.STD_I16LE.copy()
    twelve.set_precision(12)
    twelve.set_offset(2)
    twelve.commit(file.id, b"twelve")
    nbit = lambda settings: (settings.set_chunk((5, 6, 7)), settings.set_filter(h5py.h5z.FILTER_NBIT))
    create(file, "12 bits", twelve, (5, 6, 7), lambda _: None)[:] = noise(dtype="i2") - 24
    create(file, "12 bits, packed", twelve.copy(), (5, 6, 7), nbit)[:] = noise(dtype="i2") - 24
    file.create_dataset("external", data=noise(), external=[("first.bin", 10, 100), ("rest.bin", 0, h5py.h5f.UNLIMITED)])
    for name in ["single", "incompressible", "scaled", "implicit", "compact", "enumeration", "12 bits", "12 bits, packed", "external"]:
        for number in range(6):
            file[name].attrs[f"filler {number}"] = np.arange(40)
        expect(name, "layouts.h5", file[name][:], {"array": name})
    file["detector/data"] = noise()
    file["entry/data"] = h5py.SoftLink("/detector")
    expect("a path through a link", "layouts.h5", file["detector/data"][:], {"array": "entry/data/data"})
    brain = h5t.IEEE_F32LE.copy()
    brain.set_fields(15, 7, 8, 0, 7)
    brain.set_precision(16)
    brain.set_size(2)
    create(file, "brain", brain, (5, 6), lambda _: None)
    file.create_dataset("unwritten", (5, 6), "u1")
    file.create_dataset("tiny", (300, 300, 300), "u1", chunks=(1, 1, 1))
    file.create_dataset("zfp", (5, 6), "f4", compression=32013, allow_unknown_filter=True)
refuse("a float of its own", "layouts.h5", "16 bits with a mantissa of 7 is not supported", {"array": "brain"})
refuse("an array that was never written", "layouts.h5", "it has no samples", {"array": "unwritten"})
refuse("tiny chunks", "layouts.h5", "27000000 chunks of 1x1x1", {"array": "tiny"})
refuse("another plugin", "layouts.h5", 'compression "32013" is not supported.*h5repack', {"array": "zfp"})


def bitshuffled(block):
    bits = np.unpackbits(np.frombuffer(block, "u1").reshape(-1, 2), axis=1, bitorder="little")
    return np.packbits(bits.T, axis=1, bitorder="little").tobytes()


def in_blocks(raw, pack, size=256, whole=1):
    end = len(raw) - len(raw) % whole
    blocks = [pack(raw[at : min(at + size, end)]) for at in range(0, end, size)]
    return struct.pack(">QI", len(raw), size) + b"".join(struct.pack(">I", len(each)) + each for each in blocks) + raw[end:]


bare_lz4 = lambda raw: lz4.compress(raw)[4:]
zstd = numcodecs.Zstd().encode
PLUGINS = {
    "gzip": ("gzip", 4, zlib.compress),
    "LZF": ("lzf", None, lambda raw: b"\0\0" + b"\xe0\xff\0" * (len(raw) // 264)),
    "bzip2": (307, (9,), bz2.compress),
    "Blosc": (32001, (2, 2, 2, 420), lambda raw: numcodecs.Blosc("lz4").encode(np.frombuffer(raw, "u2"))),
    "LZ4": (32004, (256,), lambda raw: in_blocks(raw, lambda block: min(block, bare_lz4(block), key=len), 2**20 if len(raw) > 420 else 256)),
    "Zstandard": (32015, (3,), zstd),
    "Bitshuffle": (32008, (0, 4, 2, 0, 0), lambda raw: bitshuffled(raw[:416]) + raw[416:]),
    "Bitshuffle with LZ4": (32008, (0, 4, 2, 128, 2), lambda raw: in_blocks(raw, lambda block: bare_lz4(bitshuffled(block)), 2**20 if len(raw) > 420 else 256, 16)),
    "Bitshuffle with Zstandard": (32008, (0, 4, 2, 128, 3), lambda raw: in_blocks(raw, lambda block: zstd(bitshuffled(block)), 2**20 if len(raw) > 420 else 256, 16)),
}
chunks = []
with h5py.File("plugins.h5", "w") as file:
    for name, (number, parameters, pack) in PLUGINS.items():
        settings = dict(chunks=(5, 6, 7), compression=number, compression_opts=parameters, allow_unknown_filter=True)
        values = noise()
        data = file.create_dataset(name, (5, 6, 7), "<u2", **settings)
        if name == "LZF":
            data[:] = values
        else:
            data.id.write_direct_chunk((0, 0, 0), pack(values.tobytes()))
        expect(name, "plugins.h5", values, {"array": name}, isSpare=name not in ["LZF", "Bitshuffle with LZ4"])
        stated = data.id.get_create_plist().get_filter(0)
        chunks.append(dict(name=name, values=list(values.tobytes()), id=stated[0], cd_values=stated[2], bytes=list(data.id.read_direct_chunk((0, 0, 0))[1])))
        if name != "Bitshuffle":
            chunks[-1]["bomb"] = list(pack(bytes(2**17)))
        if name in ["gzip", "bzip2"]:
            file.create_dataset(f"{name} bomb", (5, 6, 7), "<u2", **settings).id.write_direct_chunk((0, 0, 0), pack(bytes(2**17)))
            refuse(f"a {name} chunk that is too long", "plugins.h5", "chunk 0.0.0 .* longer than its stated size", {"array": f"{name} bomb"})
    behind = file.create_dataset("behind", (5, 6, 7), "u2", chunks=(5, 6, 7), scaleoffset=0, compression="gzip")
    behind.id.write_direct_chunk((0, 0, 0), zlib.compress(bytes(2**20)))
    checked = file.create_dataset("checked", data=noise(), chunks=(5, 6, 7), fletcher32=True)
    checked.id.write_direct_chunk((0, 0, 0), b"\xff" + checked.id.read_direct_chunk((0, 0, 0))[1][1:])
refuse("gzip that is too long, behind scale-offset", "plugins.h5", "longer than its stated size", {"array": "behind"})
refuse("a wrong checksum", "plugins.h5", "is corrupt", {"array": "checked"})


for version in ["earliest", "latest"]:
    with h5py.File(f"virtual {version}.h5", "w", libver=version) as file:
        file.create_dataset("plane", data=noise((6, 7)), compression="lzf")
        file["plain"] = noise((2, 6, 7))
        boxes, woven, bomb = [h5py.VirtualLayout(shape, "<u2") for shape in [(6, 6, 8), (4, 6, 7), (5, 6, 7)]]
        boxes[1:4, :, 1:] = h5py.VirtualSource("plugins.h5", "LZF", shape=(5, 6, 7))[2:]
        boxes[5, :, :7] = h5py.VirtualSource(".", "plane", shape=(6, 7))
        woven[::2] = h5py.VirtualSource(".", "plain", shape=(2, 6, 7))
        bomb[...] = h5py.VirtualSource("plugins.h5", "gzip bomb", shape=(5, 6, 7))
        for name, layout in dict(boxes=boxes, woven=woven, bomb=bomb).items():
            file.create_virtual_dataset(name, layout, fillvalue=77)
        expect(f"virtual, {version}", file.filename, file["boxes"][:], dict(array="boxes"))
        part = dict(array="boxes", crop=[[0, 8], [1, 6], [1, 6]], downsample=2)
        expect(f"virtual, {version}, a part", file.filename, file["boxes"][1::2, 1::2, ::2], part, isSpare=version == "latest")
        expect(f"virtual, {version}, interleaved", file.filename, file["woven"][:], dict(array="woven"), isSpare=version == "latest")
refuse("virtual, over a chunk that is too long", "virtual latest.h5", "longer than its stated size", dict(array="bomb"))


def spell(group, **attributes):
    for name, value in attributes.items():
        group.attrs[name] = np.array(list(f"{value}"), "S1")


with h5py.File("cells.ims", "w") as file:
    volumes = {}
    for level, time, channel in np.ndindex(2, 2, 2):
        volume = volumes[level, time, channel] = noise((5, 6 >> level, 12 >> level)) + 1
        group = file.create_group(f"DataSet/ResolutionLevel {level}/TimePoint {time}/Channel {channel}")
        group.create_dataset("Data", (8, 16, 16), "u2", chunks=(4, 8, 8), compression="gzip")[:5, : 6 >> level, : 12 >> level] = volume
        group["Histogram"] = np.arange(256)
        spell(group, **dict(zip(["ImageSizeZ", "ImageSizeY", "ImageSizeX"], volume.shape)))
    spell(file.create_group("DataSetInfo/Image"), ExtMin0=0, ExtMax0=6, ExtMin1=10, ExtMax1=13, ExtMin2=20, ExtMax2=30, Unit="um")
    spell(file.create_group("DataSetInfo/TimeInfo"), TimePoint1="2020-03-01 10:00:00.000", TimePoint2="2020-03-01 10:00:30.500")
    for channel, name in enumerate(["DAPI", "GFP"]):
        spell(file.create_group(f"DataSetInfo/Channel {channel}"), Name=name)
shown = dict(format="Imaris", unit="um", arrays=["DAPI", "GFP"], levels=["0", "1"], times=["2020-03-01T10:00:00", "2020-03-01T10:00:30.500"])
expect("Imaris", "cells.ims", volumes[0, 0, 0], spacing=[0.5, 0.5, 2], origin=[0.25, 10.25, 21], **shown)
expect("Imaris, a choice", "cells.ims", volumes[1, 1, 1], dict(array="GFP", frame=1, series="1"), spacing=[1, 1, 2], **shown)
expect("Imaris, by a path", "cells.ims", volumes[1, 1, 0], dict(array="DataSet/ResolutionLevel 1/TimePoint 1/Channel 0/Data"))
refuse("Imaris, a level that is not there", "cells.ims", r"no level \"2\".*Level 1 \(6x3x5\)", dict(series="2"))

for name in ["views", "bare"]:
    with h5py.File(f"{name}.h5", "w") as file:
        bright = noise(most=65536)
        for setup in ["s00", "s01"]:
            file[f"{setup}/resolutions"] = [[1.0, 1, 1], [2, 2, 1]]
            file[f"t00003/{setup}/0/cells"] = bright.view("i2")
            file[f"t00003/{setup}/1/cells"] = bright[:, ::2, ::2].view("i2")
        file["s01"].attrs["dataType"] = "int16"
    if name == "views":
        voxel = "<size>7 6 5</size><voxelSize><unit>micron</unit><size>0.5 0.5 3</size></voxelSize>"
        with open("views.xml", "w") as xml:
            xml.write(f"<SpimData><ViewSetups><ViewSetup><id>0</id>{voxel}</ViewSetup></ViewSetups></SpimData>")
        expect("BigDataViewer, a level", "views.h5", bright[:, ::2, ::2], dict(series="1"), spacing=[1, 1, 3], origin=[0.25, 0.25, 0], unit="um")
expect("BigDataViewer", "bare.h5", bright, format="BigDataViewer", note="without bare.xml")
expect("BigDataViewer, signed", "bare.h5", bright.view("i2"), dict(array="channel 2"), note="without")

with h5py.File("scan.nxs", "w") as file:
    file.attrs["default"] = "second"
    for name in ["first", "second"]:
        file.create_group(name).attrs.update(NX_class="NXentry", default="data")
        data = file.create_group(f"{name}/data")
        data.update(errors=noise((6, 8)), intensity=noise((6, 8)), across=0.25 * np.arange(8), edges=10.0 + 2 * np.arange(7))
        data["across"].attrs["units"] = data["edges"].attrs["units"] = "mm"
        data.attrs["NX_class"] = "NXdata"
    data.attrs.update(signal="intensity", axes=["edges", "across"])
    file["first/data/intensity"].attrs.update(signal=1, axes="edges:across")
    placed = dict(format="NeXus", spacing=[0.25, 2, 1], origin=[0, 11, 0], unit="mm")
    expect("NeXus", "scan.nxs", data["intensity"][:], chosen="second/data/intensity", **placed)
    expect("NeXus, the older way", "scan.nxs", file["first/data/errors"][:], dict(array="first/data/errors"), **placed)

for name in ["sparse", "mixed"]:
    with h5py.File(f"{name}.mat", "w", userblock_size=512) as file:
        file.create_group("A").attrs["MATLAB_sparse"] = 6
        file["A"].update(data=[1.0, 2], ir=[0, 3], jc=np.arange(99))
        if name == "mixed":
            file["B"] = noise((3, 4))
            expect("MATLAB, beside a sparse matrix", "mixed.mat", file["B"][:], note='sparse matrix "A"')
refuse("MATLAB, a sparse matrix", "sparse.mat", r'sparse matrix "A" is not supported. Save full\(A\)')
refuse("MATLAB, a sparse matrix by name", "mixed.mat", 'sparse matrix "A"', dict(array="A"))

with h5py.File("spanning.h5", "w") as file:
    file.create_dataset("v", data=noise((9, 2, 6, 7), "f2"), chunks=(4, 1, 4, 4), compression="gzip")
    expect("chunks that span frames", "spanning.h5", file["v"][5], dict(frame=5), note="TZYX")

print(json.dumps(dict(cases=cases, chunks=chunks)))
