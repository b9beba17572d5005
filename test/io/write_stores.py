"""Writes files with h5py, netCDF4 and zarr-python into a folder, and prints what each should be read as."""
import json
import os
import sys

import h5py
import netCDF4
import numcodecs
import numpy as np
import zarr

os.chdir(sys.argv[1])
random = np.random.default_rng(12)
cases = {}


def noise(dtype, shape=(5, 6, 7)):
    dtype = np.dtype(dtype)
    if dtype.kind == "f":
        return random.normal(0, 100, shape).astype(dtype)
    if dtype.kind == "b":
        return random.random(shape) < 0.5
    limits = np.iinfo(dtype)
    return random.integers(max(limits.min, -(2**52)), min(limits.max, 2**52), shape).astype(dtype)


def expect(name, path, array, options=None, **rest):
    """`array` is in the order z, y, x. `rest` holds members of the grid, what can be chosen, or a `note`."""
    values = np.ma.masked_invalid(np.ma.asarray(array).astype("f8"))
    dims = [*values.shape[::-1], 1, 1][:3]
    cases[name] = dict(path=path, options=options or {}, dims=dims, values=values.ravel().tolist(), **rest)


def refuse(name, path, error, options=None):
    cases[name] = dict(path=path, options=options or {}, error=error)


TYPES = ["i1", "u1", ">i2", "<u2", "<i4", ">u4", ">i8", "<u8", "<f2", ">f2", ">f4", "<f8", "?"]

with h5py.File("types.h5", "w") as file:
    for index, dtype in enumerate(["i1", ">i2", ">u4", "<u8", ">f2", ">f8", "?"]):
        file[f"g/{index}"] = noise(dtype)
        expect(f"h5py, {dtype}", "types.h5", file[f"g/{index}"][:], {"array": f"/g/{index}"}, format="HDF5")
    file["complex"] = np.ones((9, 9, 9), "c8")
    file["text"] = "about"
    file["g/again"] = file["g"]
    file["broken"] = h5py.SoftLink("/nowhere")
refuse("h5py, complex", "types.h5", "not an array of integers or floats", {"array": "complex"})
refuse("h5py, an array that is not there", "types.h5", 'no array "nope".*"g/0"', {"array": "nope"})

for name, settings in {
    "gzip": dict(compression="gzip", shuffle=True, fletcher32=True),
    "szip": dict(compression="szip", compression_opts=("nn", 8)),
    "scale-offset": dict(scaleoffset=0),
    "lzf": dict(compression="lzf"),
}.items():
    with h5py.File(f"{name}.h5", "w", libver="latest", userblock_size=512 if name == "gzip" else 2**15) as file:
        file["small"] = noise("f4", (3, 3))
        data = file.create_dataset("data", (5, 6, 7), "i2", chunks=(2, 4, 4), fillvalue=9, **settings)
        data[:3] = noise("i1", (3, 6, 7))
        expect(f"h5py, {name}", f"{name}.h5", data[:], arrays=["data", "small"])

with h5py.File("axes.h5", "w") as file:
    file["plain"] = noise("u1", (3, 5, 6, 7))
    file["plain"].attrs["element_size_um"] = [2, 0.5, 0.25]
    expect("h5py, frames", "axes.h5", file["plain"][2], {"array": "plain", "frame": 2}, frames=3, spacing=[0.25, 0.5, 2], unit="um", note="TZYX")
    expect("h5py, --axes", "axes.h5", file["plain"][:, :, :, 4], {"array": "plain/channel 5", "axes": "ZYXC"})
    file["ilastik"] = noise("u1", (5, 6, 7, 2))
    file["ilastik"].attrs["axistags"] = json.dumps({"axes": [{"key": key} for key in "zyxc"]})
    expect("h5py, ilastik's axes", "axes.h5", file["ilastik"][..., 1], {"array": "ilastik/channel 2"}, arrays=["ilastik/channel 1", "ilastik/channel 2", "labelled", "plain"])
    file["labelled"] = noise("u1", (7, 6, 5))
    for dimension, label in zip(file["labelled"].dims, "xyz"):
        dimension.label = label
    file["along"] = 10 + 3.0 * np.arange(7)
    file["along"].make_scale()
    file["labelled"].dims[0].attach_scale(file["along"])
    expect("h5py, labels and scales", "axes.h5", file["labelled"][:].T, {"array": "labelled"}, spacing=[3, 1, 1], origin=[10, 0, 0])

whole = noise("i2", (4, 6, 7))
for name, parts in {"virtual": ["part0.h5", "parts/1.h5"], "lacking": ["part0.h5", "king.h5"]}.items():
    layout = h5py.VirtualLayout(whole.shape, "i2")
    for index, part in enumerate(parts):
        layout[2 * index : 2 * index + 2] = h5py.VirtualSource(part, "half", shape=(2, 6, 7))
    with h5py.File(f"{name}.h5", "w") as file:
        file.create_virtual_dataset("whole", layout)
os.mkdir("parts")
for index, part in enumerate(["part0.h5", "parts/1.h5"]):
    with h5py.File(part, "w") as file:
        file["half"] = whole[2 * index : 2 * index + 2]
with h5py.File("linked.h5", "w") as file:
    file["entry"] = h5py.ExternalLink("part0.h5", "/")
    file["lost"] = h5py.ExternalLink("gone.h5", "/half")
    layout = h5py.VirtualLayout((1, 6, 7), "i2")
    layout[:] = h5py.VirtualSource(".", "lost", shape=(1, 6, 7))
    file.create_virtual_dataset("through", layout)
refuse("h5py, a virtual dataset over a lost link", "linked.h5", "gone.h5 is missing", {"array": "through"})
expect("h5py, a virtual dataset", "virtual.h5", whole)
refuse("h5py, a virtual dataset that lacks a file", "lacking.h5", "file king.h5 is missing")
expect("h5py, external links", "linked.h5", whole[:2], note="gone.h5 is missing")

for form in ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"]:
    path = f"{form}.nc"
    with netCDF4.Dataset(path, "w", format=form) as file:
        for name, size in dict(time=None, p=3, j=5, i=7, two=2).items():
            file.createDimension(name, size)

        def add(name, dtype, dimensions, values, fill=None, **attributes):
            variable = file.createVariable(name, dtype, dimensions.split(), fill_value=fill, zlib=True)
            variable.setncatts(attributes)
            variable.set_auto_maskandscale(False)
            variable[: len(values)] = values

        add("time", "f8", "time", [0, 6], units="hours since 2000-01-01")
        add("p", "i4", "p", [1000, 850, 200], units="hPa")
        add("j", "f4", "j", 50 - 0.1 * np.arange(5), units="degrees_north")
        add("i", "f4", "i", 350 + 0.25 * np.arange(7), units="degrees_east")
        add("cell_bounds", "f4", "time p j i two", noise("f4", (2, 3, 5, 7, 2)))
        packed = noise("i2", (2, 3, 5, 7))
        packed[:, :, 2, 3] = -999
        add("packed", "i2", "time p j i", packed, -999, scale_factor=0.01, add_offset=273.15)
        add("signed", "i1", "time j i", noise("i1", (2, 5, 7)).clip(-120))
        add("doubles", "f8", "time j i", noise("f8", (2, 5, 7)))
        add("unsigned", "i1", "j i", np.arange(-17, 18).reshape(5, 7), -1, _Unsigned="true")
        add("ranged", "i2", "j i", noise("i1", (5, 7)), valid_range=np.array([-50, 50], "i2"))
        add("least", "f4", "j i", noise("f4", (5, 7)), valid_min=np.float32(0))
        add("named", "f4", "j i", np.where(noise("?", (5, 7)), 1e20, 0.5), missing_value=np.float32(1e20))
        add("unwritten", "f4", "j i", noise("f4", (2, 7)))
        add("turned", "i4", "i j", noise("i2", (7, 5)))
        add("ncep", "i2", "j i", np.arange(35).reshape(5, 7), scale_factor=np.float32(0.5), add_offset=np.float32(100), valid_range=np.array([101, 110], "f4"))
    with netCDF4.Dataset(path) as file:
        placed = dict(origin=[350, 50, 1000], spacing=[0.25, 0.1, 400], heights=[1000, 850, 200])
        expect(f"{form}, packed", path, file["packed"][1], {"frame": 1}, frames=2, chosen="packed", **placed)
        for name in ["signed", "doubles"]:
            expect(f"{form}, {name}", path, file[name][1], {"array": name, "frame": 1}, unit="deg")
        for name in ["unsigned", "ranged", "least", "named", "unwritten"] if "CLASSIC" in form or "4" == form[-1] else []:
            expect(f"{form}, {name}", path, file[name][:], {"array": name})
        expect(f"{form}, longitude before latitude", path, file["turned"][:].T, {"array": "turned"})
        unpacked = np.ma.masked_outside(100 + np.arange(35).reshape(5, 7) / 2, 101, 110)
        expect(f"{form}, a range of unpacked values", path, unpacked, {"array": "ncep"})

with netCDF4.Dataset("lone.nc", "w", format="NETCDF3_CLASSIC") as file:
    for name, size in dict(record=None, y=3, x=3).items():
        file.createDimension(name, size)
    file.createVariable("v", "i1", ["record", "y", "x"])[:] = noise("i1", (4, 3, 3)).clip(-120)
    expect("NetCDF-3, a lone record variable, which is not padded", "lone.nc", file["v"][:])

with netCDF4.Dataset("curved.nc", "w") as file:
    group = file.createGroup("ocean")
    for name, size in dict(ny=5, nx=7).items():
        file.createDimension(name, size)
    for name in ["lat", "lon", "sst"]:
        group.createVariable(name, "f4", ["ny", "nx"])[:] = noise("f4", (5, 7))
    group["sst"].setncattr_string("coordinates", "lat lon")
    expect("NetCDF-4, curvilinear", "curved.nc", group["sst"][:], chosen="ocean/sst", format="NetCDF-4", note="curvilinear")

for index, dtype in enumerate(TYPES):
    array = zarr.open(f"type{index}.zarr", "w", shape=(5, 6, 7), chunks=(2, 4, 3), dtype=dtype, fill_value=3)
    array[:4] = noise(dtype, (4, 6, 7))
    expect(f"zarr-python, {dtype}", f"type{index}.zarr", array[:])

for name, settings in {
    "uncompressed, in Fortran order": dict(compressor=None, order="F"),
    "nested": dict(compressor=numcodecs.Zlib(), dimension_separator="/"),
    "gzip": dict(compressor=numcodecs.GZip()),
    "bzip2": dict(compressor=numcodecs.BZ2()),
    "Zstandard": dict(compressor=numcodecs.Zstd()),
    "LZ4": dict(compressor=numcodecs.LZ4()),
    "Blosc with bit shuffle": dict(compressor=numcodecs.Blosc("zstd", shuffle=2)),
    "delta and shuffle": dict(filters=[numcodecs.Delta("<i4"), numcodecs.Shuffle(4)]),
    "LZMA": dict(compressor=numcodecs.LZMA()),
    "a narrower delta": dict(filters=[numcodecs.Delta("<i4", "<i2")]),
}.items():
    array = zarr.open(f"{name}.zarr", "w", shape=(9, 10, 11), chunks=(4, 8, 8), dtype="<i4", **settings)
    array[:] = noise("u1", array.shape)
    expect(f"zarr-python, {name}", f"{name}.zarr", array[:])
refuse("zarr-python, LZMA", "LZMA.zarr", 'codec "lzma" is not supported')
for dtype, filters in [
    ("<f4", [numcodecs.FixedScaleOffset(3, 7, "<f4", ">i2")]),
    (">f8", [numcodecs.FixedScaleOffset(0, 10, ">f8", "<i4"), numcodecs.Delta("<i4", "<i2"), numcodecs.Shuffle(2)]),
    ("<u2", [numcodecs.FixedScaleOffset(0, 0.3, "<u2", "u1")]),
    ("<f8", [numcodecs.Delta("<f8", "<f4")]),
    (">i8", [numcodecs.Delta(">i8", "<i2")]),
    ("<f4", [numcodecs.Quantize(1, "<f4", "<f2")]),
    ("<f8", [numcodecs.AsType("<f4", "<f8")]),
]:
    path = f"filtered{len(cases)}.zarr"
    zarr.open(path, "w", shape=(5, 6, 7), chunks=4, dtype=dtype, filters=filters)[:] = abs(noise("f8"))
    expect(f"zarr-python, {dtype} through {filters}", path, zarr.open(path)[:])
zarr.save_array("complex.zarr", np.ones((2, 2), "c8"))
refuse("zarr-python, complex", "complex.zarr", 'type "<c8" is not supported')
zarr.open("cut.zarr", "w", shape=(40, 40), dtype="f8")[:] = noise("u1", (40, 40))
os.truncate("cut.zarr/0.0", os.path.getsize("cut.zarr/0.0") - 9)
refuse("zarr-python, a Blosc chunk that is cut short", "cut.zarr", "chunk 0.0 is cut short")

for path in ["climate.zarr", "climate.zarr.zip"]:
    store = zarr.ZipStore(path, mode="w") if path.endswith("zip") else zarr.DirectoryStore(path)
    group = zarr.group(store)
    packed = noise("i2", (2, 5, 7))
    packed[1, 2] = -999
    for name, dimensions, values, fill, attributes in [
        ("rain", "time y x", packed, -999, dict(scale_factor=0.5, add_offset=1, note=float("nan"))),
        ("y", "y", 8.0 - np.arange(5), np.nan, dict(units="km")),
        ("x", "x", 500 * np.arange(7), None, dict(units="m")),
    ]:
        group.array(name, values, fill_value=fill).attrs.put({"_ARRAY_DIMENSIONS": dimensions.split(), **attributes})
    if path.endswith("zip"):
        zarr.consolidate_metadata(store)
    store.close()
    rain = np.ma.masked_equal(packed[1], -999) * 0.5 + 1
    expect(f"xarray's conventions, {path}", path, rain, {"frame": 1}, spacing=[500, 1000, 1], origin=[0, 8000, 0], unit="m")


def image(group, values, axes):
    datasets = []
    for level in [0, 1]:
        group.array(str(level), values[..., :: 2**level, :: 2**level], chunks=3, dimension_separator="/")
        scale = [1, 1, 2, 0.5 * 2**level, 0.25 * 2**level][-values.ndim :]
        shift = [0, 0, 30, 20, 10][-values.ndim :]
        transforms = [dict(type="scale", scale=scale), dict(type="translation", translation=shift)]
        datasets.append(dict(path=str(level), coordinateTransformations=transforms))
    kinds = dict(t=dict(type="time", unit="second"), c=dict(type="channel"))
    named = [dict(name=name, **kinds.get(name, dict(type="space", unit="micrometer"))) for name in axes]
    group.attrs["multiscales"] = [dict(version="0.4", axes=named, datasets=datasets)]
    return values


root = zarr.open_group("cells.ome.zarr", "w")
cells = image(root, noise("u2", (2, 2, 5, 6, 7)), "tczyx")
root.attrs["omero"] = dict(channels=[dict(label="DAPI"), dict(label="GFP")])
root.create_group("labels").attrs["labels"] = ["nuclei"]
nuclei = image(root.create_group("labels/nuclei"), noise("u1"), "zyx")
placed = dict(origin=[10, 20, 30], unit="um", arrays=["DAPI", "GFP", "labels/nuclei"])
expect("OME-Zarr", "cells.ome.zarr", cells[0, 0], spacing=[0.25, 0.5, 2], frames=2, levels=["0", "1"], **placed)
expect("OME-Zarr, a level", "cells.ome.zarr", cells[1, 1, :, ::2, ::2], dict(series="1", array="GFP", frame=1), spacing=[0.5, 1, 2], **placed)
expect("OME-Zarr, a level by its path", "cells.ome.zarr", cells[0, 0, :, ::2, ::2], dict(array="1"))
expect("OME-Zarr, labels", "cells.ome.zarr", nuclei, dict(array="labels/nuclei"), arrays=["image", "labels/nuclei"])
expect("OME-Zarr, back from labels", "cells.ome.zarr", cells[0, 0], dict(array="image"))
refuse("OME-Zarr, a level that is not there", "cells.ome.zarr", r"no level \"2\".*1 for Level 1 \(4x3x5\)", dict(series="2"))

root = zarr.open_group("plate.zarr", "w")
root.attrs["plate"] = dict(wells=[dict(path="A/1"), dict(path="B/2")])
for well in ["A/1", "B/2"]:
    root.create_group(well).attrs["well"] = dict(images=[dict(path="0")])
    last = image(root.create_group(f"{well}/0"), noise("u1", (6, 7)), "yx")
expect("OME-Zarr, a plate", "plate.zarr", last, dict(array="B/2/0"), arrays=["A/1/0", "B/2/0"])

root = zarr.open_group("old.zarr", "w")
root.attrs["bioformats2raw.layout"] = 3
root.create_group("0").attrs["multiscales"] = [dict(version="0.2", datasets=[dict(path="0")])]
expect("OME-Zarr 0.2, from bioformats2raw", "old.zarr", root.array("0/0", noise("u1", (1, 2, 1, 6, 7)))[0, 1], dict(array="0/channel 2"))

print(json.dumps(cases))
