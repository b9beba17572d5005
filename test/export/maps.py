"""Prints how each result in a folder lies over its source, whose name comes before the first dash: in xarray, or in GDAL."""
import json
import pathlib
import sys

import xarray
from osgeo import gdal


def with_xarray(path):
    source = xarray.open_dataset(path.with_name(path.name.split('-')[0] + '.nc'))['wind']
    data = xarray.open_dataset(path, decode_coords='all')
    (result,) = data.data_vars.values()
    # By labels, so this fails unless every coordinate is exactly one of the source's.
    under = source.sel({name: result[name] for name in source.dims})
    return {
        'name': result.name,
        'sizes': dict(result.sizes),
        'agrees': bool(((under == result) | (under.isnull() & result.isnull())).all()),
        'missing': int(result.isnull().sum()),
        'units': [result.attrs.get('units'), result['lat'].attrs['units']],
        'mapping': result['crs'].attrs['grid_mapping_name'],
    }


def with_gdal(path):
    raster = gdal.Open(str(path))
    warped = gdal.Warp('', raster, format='MEM', dstSRS='EPSG:4326', outputBounds=[-180, -90, 180, 90], xRes=1, yRes=1)
    return {'system': raster.GetSpatialRef().GetAuthorityCode(None), 'world': warped.ReadAsArray().tolist()}


def read(path):
    if path.suffix == '.tif':
        return with_gdal(path)
    if path.name.startswith('own'):
        result = xarray.open_dataset(path)['mask']
        coordinates = {name: [str(at) for at in result[name].values] for name in result.dims}
        return {'type': str(result.dtype), 'values': [str(value) for value in result.values.ravel()], **coordinates}
    return with_xarray(path)


gdal.UseExceptions()
print(json.dumps({path.name: read(path) for path in pathlib.Path(sys.argv[1]).glob('*-*')}))
