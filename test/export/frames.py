"""Prints each file of a folder as its field's library reads it: the shape, the samples with time slowest, and the time axis."""
import json
import pathlib
import sys
import warnings

import nibabel
import numpy
import tifffile
import xarray
import zarr
from astropy.io import fits
from astropy.wcs import WCS


def read(path):
    if path.suffix == '.npy':
        return numpy.load(path), None
    if '.nii' in path.suffixes:
        image = nibabel.load(path)
        return numpy.asanyarray(image.dataobj).T, [float(image.header.get_zooms()[3]), image.header.get_xyzt_units()[1]]
    if path.suffix == '.tif':
        with tifffile.TiffFile(path) as tiff:
            return tiff.asarray(), [tiff.series[0].axes[0], tiff.imagej_metadata['finterval']]
    if path.suffix == '.fits':
        with fits.open(path) as units:
            units.verify('exception')
            world = WCS(units[0].header)
            return units[0].data.copy(), [world.wcs.ctype[3], world.wcs.dateref, world.wcs_pix2world([[0, 0, 0, 1]], 0)[0][3]]
    if '.zarr' in path.suffixes:
        group = zarr.open(str(path), mode='r')
        image = group.attrs['multiscales'][0]
        return group['0'][:], [image['axes'][0], image['datasets'][0]['coordinateTransformations'][0]['scale'][0]]
    if path.suffix == '.nc':
        mask = xarray.open_dataset(path)['mask']
        return mask.values, [str(time)[:19] for time in mask[mask.dims[0]].values]
    return numpy.empty(0), None


# Astropy says so when it works out the Julian day of the first date.
warnings.filterwarnings('ignore', message="'datfix'")
found = {path.name: read(path) for path in pathlib.Path(sys.argv[1]).iterdir()}
print(json.dumps({name: {'shape': a.shape, 'values': a.ravel().tolist(), 'time': t} for name, (a, t) in found.items()}))
