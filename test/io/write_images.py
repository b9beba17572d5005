"""Writes files with astropy and GDAL into a folder, and prints what each of those reads back."""
import json
import os
import sys

import numpy as np
from astropy.io import fits
from osgeo import gdal, osr

os.chdir(sys.argv[1])
random = np.random.default_rng(5)
cases = {}


def expect(name, path, array, **rest):
    values = np.ma.masked_invalid(np.ma.asarray(array).astype("f8"))
    cases[name] = dict(path=path, dims=[*values.shape[::-1], 1][:3], values=values.ravel().tolist(), **rest)


def compress(name, data, method="RICE_1", tile=None, **settings):
    path = f"{len(cases)}.fits"
    # astropy 5.3 renamed this, and turned its axes round.
    isOld = "tile_size" in fits.CompImageHDU.__init__.__code__.co_varnames and not hasattr(fits.CompImageHDU, "tile_shape")
    if tile:
        settings.update(dict(tile_size=tile[::-1]) if isOld else dict(tile_shape=tile))
    mask = fits.ImageHDU(np.zeros((2, 2), "u1"), name="MASK")
    fits.HDUList([fits.PrimaryHDU(), fits.CompImageHDU(data, name="SCI", compression_type=method, **settings), mask]).writeto(path)
    expect(f"{method}, {name}", path, fits.getdata(path, "SCI"))


for method in ["RICE_1", "GZIP_1", "GZIP_2"]:
    for dtype in ["u1", "i2", "u2", "i4"]:
        limits = np.iinfo(dtype)
        # Noise, a gentle slope and a constant take the three kinds of Rice's blocks.
        data = random.integers(limits.min, limits.max, (3, 9, 70)).astype(dtype)
        data[1] = np.cumsum(random.integers(0, 4, (9, 70)), 1)
        data[2] = 7
        compress(dtype, data, method, (2, 4, 50) if dtype == "i2" else None)
    for dtype in ["f4", "f8"]:
        for way in [-1, 1, 2]:
            data = random.normal(50, 10, (9, 40)).astype(dtype)
            data[0, 3], data[1, 5], data[4] = np.nan, 0, 2.5
            compress(f"{dtype}, dithering {way}", data, method, quantize_method=way, dither_seed=9997)
compress("floats kept exactly", random.normal(0, 1, (5, 9)).astype("f4"), "GZIP_2", quantize_level=0)
compress("a tile that outlasts the random numbers", random.normal(0, 1, (110, 110)).astype("f4"), tile=(110, 110), quantize_method=1, dither_seed=10000)
for method, dtype in [("HCOMPRESS_1", "i2"), ("PLIO_1", "i4")]:
    compress("refused", np.ones((16, 16), dtype), method)
    cases[f"{method}, refused"]["error"] = f'compression "{method}" is not supported.*funpack'


def geotiff(name, data, options=(), system=None, mask=None, **rest):
    path = f"{len(cases)}.tif"
    file = gdal.GetDriverByName("GTiff").Create(path, *data.shape[:0:-1], len(data), gdal.GDT_Byte, list(options))
    file.WriteArray(data)
    if system:
        reference = osr.SpatialReference()
        reference.SetFromUserInput(system)
        file.SetSpatialRef(reference)
        file.SetGeoTransform([1000, 3, 0, 2000, 0, -3])
    if mask is not None:
        file.CreateMaskBand(gdal.GMF_PER_DATASET)
        file.GetRasterBand(1).GetMaskBand().WriteArray(255 * mask)
        file.BuildOverviews("NEAREST", [2])
    file = None
    file = gdal.Open(path)
    bands = file.ReadAsArray().astype("f8")
    grey = bands if bands.ndim == 2 else bands[1] + 0.2126 * (bands[0] - bands[1]) + 0.0722 * (bands[2] - bands[1])
    expect(f"GDAL, {name}", path, np.ma.array(grey, mask=file.GetRasterBand(1).GetMaskBand().ReadAsArray() == 0), **rest)


gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
colours = random.integers(0, 256, (3, 24, 40)).astype("u1")
geotiff("JPEG of RGB", colours, ["COMPRESS=JPEG", "PHOTOMETRIC=RGB"])
geotiff("Zstandard", colours[:1], ["COMPRESS=ZSTD", "BLOCKYSIZE=7"])
geotiff("a mask and overviews", colours[:1], mask=colours[1] > 60)
geotiff("a mask on colours in tiles", colours, ["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16"], mask=colours[1] > 60)
geotiff("feet with heights", colours[:1], system="EPSG:2263+6360", unit="US survey ft")
geotiff("metres with heights in feet", colours[:1], system="EPSG:26918+6360", unit="m")

print(json.dumps(cases))
