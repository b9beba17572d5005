"""Prints the samples of each file in a folder, and where they lie, as its field's own library has them."""
import json
import pathlib
import sys
import warnings

import numpy

warnings.simplefilter('ignore')


def indices(dims):
    """A row for each sample, with the first index fastest."""
    return numpy.indices(dims).reshape(len(dims), -1, order='F').T


def listed(array):
    """As text, which keeps 64-bit integers and NaN."""
    return [str(int(value)) if value == value and value % 1 == 0 else str(float(value)) for value in array.ravel()]


def described(array, places=None, **rest):
    finite = None if places is None else numpy.where(numpy.isfinite(places), places, None).tolist()
    return {'shape': array.shape, 'type': array.dtype.name, 'values': listed(array), 'places': finite, **rest}


def with_nibabel(path):
    import nibabel

    image = nibabel.load(path)
    array = numpy.asanyarray(image.dataobj)
    place = lambda form: nibabel.affines.apply_affine(form, indices((*array.shape, 1, 1)[:3]))
    if not isinstance(image, nibabel.Nifti1Pair):
        return described(array.T, place(image.affine))
    header = image.header
    codes = [int(header['qform_code']), int(header['sform_code'])]
    by_qform = place(header.get_qform()).tolist() if codes[0] else None
    return described(array.T, place(image.affine), codes=codes, byQform=by_qform, unit=header.get_xyzt_units()[0])


def with_astropy(path):
    from astropy.io import fits
    from astropy.wcs import WCS

    with fits.open(path, memmap=False) as units:
        if path.stem != 'source':
            units.verify('exception')
        array, header = units[0].data, units[0].header
    wcs = WCS(header)
    pixels = indices((*array.shape[::-1], 1, 1)[: wcs.naxis])
    other = WCS(header, key='A').all_pix2world(pixels, 0).tolist() if 'CTYPE1A' in header else None
    units = [str(unit) for unit in wcs.wcs.cunit]
    return described(array, wcs.all_pix2world(pixels, 0), other=other, units=units, unit=header.get('BUNIT'))


def with_mrcfile(path):
    import io

    import mrcfile

    with mrcfile.open(path) as file:
        header, array, size = file.header, file.data.copy(), file.voxel_size.item()
    edges = [header.mapc - 1, header.mapr - 1, header.maps - 1]
    origin = numpy.array(header.origin.item())
    start = [0, 0, 0] if origin.any() else [header.nxstart, header.nystart, header.nzstart]
    a, b, c = numpy.cos(numpy.radians(header.cellb.item()))
    y = (a - b * c) / numpy.sqrt(1 - c * c)
    axes = numpy.array([[1, 0, 0], [c, numpy.sqrt(1 - c * c), 0], [b, y, numpy.sqrt(1 - b * b - y * y)]])
    steps = (axes * numpy.array(size)[:, None])[edges]
    places = (indices((header.nx, header.ny, header.nz)) + start) @ steps + origin
    valid = mrcfile.validate(path, print_file=io.StringIO())
    return described(array, places, valid=valid, cell=header.cella.item(), spaceGroup=int(header.ispg))


def with_gdal(path):
    from osgeo import gdal

    data = gdal.Open(str(path))
    band = data.GetRasterBand(1)
    array = numpy.frombuffer(band.ReadRaster(buf_type=gdal.GDT_Float64)).reshape(band.YSize, band.XSize)
    array = array * (band.GetScale() or 1) + (band.GetOffset() or 0)
    transform = data.GetGeoTransform()
    places = [gdal.ApplyGeoTransform(transform, x + 0.5, y + 0.5) for x, y in indices(array.shape[::-1]).tolist()]
    system = data.GetSpatialRef()
    code = system and system.GetAuthorityCode(None)
    return described(array, numpy.array(places), system=data.GetProjection(), code=code, noData=band.GetNoDataValue())


def with_tifffile(path):
    import tifffile

    with tifffile.TiffFile(path) as file:
        if file.is_geotiff:
            return with_gdal(path)
        array, stated, tags = file.asarray(), file.imagej_metadata, file.pages[0].tags
        pages = numpy.stack([page.asarray() for page in file.pages])
        axes = file.series[0].axes
        steps = [below / above for above, below in (tags['XResolution'].value, tags['YResolution'].value)]
    origin = [stated.get(f'{axis}origin', 0) for axis in 'xyz']
    places = (indices(pages.shape[::-1]) - origin) * [*steps, stated['spacing']]
    return described(array, places, axes=axes, unit=stated.get('unit'), byPages=listed(pages))


def with_zarr(path):
    import zarr

    group = zarr.open_group(str(path) if path.is_dir() else zarr.ZipStore(path, mode='r'), mode='r')
    (image,) = group.attrs['multiscales']
    (level,) = image['datasets']
    scale, translation = level['coordinateTransformations']
    array = group[level['path']][:]
    if array.size > 10**4:
        return {'shape': array.shape, 'counts': bool((array.ravel() == numpy.arange(array.size)).all())}
    places = indices(array.shape[::-1]) * scale['scale'][::-1] + translation['translation'][::-1]
    return described(array, places, axes=image['axes'])


READERS = {
    '.nii': with_nibabel,
    '.hdr': with_nibabel,
    '.fits': with_astropy,
    '.mrc': with_mrcfile,
    '.tif': with_tifffile,
    '.zarr': with_zarr,
    '.zip': with_zarr,
    '.npy': lambda path: described(numpy.load(path)),
}

folder = pathlib.Path(sys.argv[1])
paths = [path for path in folder.glob('*/*') if path.suffix in READERS]
print(json.dumps({str(path.relative_to(folder)): READERS[path.suffix](path) for path in paths}))
