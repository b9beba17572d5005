"""Prints what VTK and nibabel make of each file in a folder."""
import csv
import json
import pathlib
import sys

import nibabel
import numpy
from vtkmodules import vtkIOGeometry, vtkIOPLY, vtkIOXML
from vtkmodules.util.numpy_support import vtk_to_numpy

VTK_READERS = {
    '.vti': vtkIOXML.vtkXMLImageDataReader,
    '.vtu': vtkIOXML.vtkXMLUnstructuredGridReader,
    '.ply': vtkIOPLY.vtkPLYReader,
    '.stl': vtkIOGeometry.vtkSTLReader,
}


def arrays(attributes):
    found = [attributes.GetArray(i) for i in range(attributes.GetNumberOfArrays())]
    named = {array.GetName(): vtk_to_numpy(array) for array in found}
    return {name: {'type': str(values.dtype), 'values': values.ravel().tolist()} for name, values in named.items()}


def ids(cell):
    return [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]


def with_vtk(path):
    reader = VTK_READERS[path.suffix]()
    reader.SetFileName(str(path))
    reader.Update()
    data = reader.GetOutput()
    cells = range(data.GetNumberOfCells())
    return {
        'places': [data.GetPoint(i) for i in range(data.GetNumberOfPoints())],
        'cells': [ids(data.GetCell(i)) for i in cells],
        'types': sorted({data.GetCellType(i) for i in cells}),
        'pointData': arrays(data.GetPointData()),
        'cellData': arrays(data.GetCellData()),
    }


def with_nibabel(path):
    image = nibabel.load(path)
    return {
        'dims': [int(size) for size in image.shape],
        'values': numpy.asanyarray(image.dataobj).ravel(order='F').tolist(),
        'forms': [image.get_sform().tolist(), image.get_qform().tolist()],
        'unit': image.header.get_xyzt_units()[0],
    }


def read(path):
    if path.suffix in VTK_READERS:
        return with_vtk(path)
    if '.nii' in path.suffixes:
        return with_nibabel(path)
    if path.suffix == '.npy':
        values = numpy.load(path)
        return {'shape': values.shape, 'values': values.ravel().tolist()}
    if path.suffix == '.csv':
        return list(csv.DictReader(path.read_text().splitlines()))
    return None


print(json.dumps({path.name: read(path) for path in pathlib.Path(sys.argv[1]).iterdir()}))
