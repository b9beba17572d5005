"""Writes data sets into a folder in every way that VTK can, and prints what each file should read as."""
import itertools
import json
import sys

from vtkmodules import vtkCommonCore as core, vtkCommonDataModel as model, vtkIOLegacy, vtkIOXML
from vtkmodules.vtkFiltersCore import vtkCellDataToPointData
from vtkmodules.vtkFiltersSources import vtkCellTypeSource, vtkSphereSource

cases = []


def output(algorithm):
    algorithm.Update()
    return algorithm.GetOutput()


def numbers(kind, name, count, components=1, value=lambda i: (i * 37) % 101):
    array = getattr(core, f'vtk{kind}Array')()
    array.SetName(name)
    array.SetNumberOfComponents(components)
    array.SetNumberOfTuples(count)
    for i in range(count * components):
        array.SetComponent(i // components, i % components, value(i))
    return array


def with_arrays(data):
    """Strings, component names and a range's metadata lie between the arrays, for a reader to step over."""
    points, count = data.GetPointData(), data.GetNumberOfPoints()
    words = core.vtkStringArray()
    words.SetName('words')
    for i in range(count):
        words.InsertNextValue('a b' * (i % 30))
    points.AddArray(words)
    flow = numbers('Double', 'flow', count, 3)
    flow.SetComponentName(1, 'across')
    flow.GetRange(-1)
    points.AddArray(flow)
    points.AddArray(numbers('Bit', 'bits', count, value=lambda i: i % 3 == 0))
    for kind in ['SignedChar', 'UnsignedShort', 'Long', 'UnsignedLongLong', 'IdType']:
        points.AddArray(numbers(kind, kind, count))
    points.SetScalars(numbers('Float', 'é 100%', count, value=lambda i: (i * 37) % 101 / 4 - 9))
    data.GetCellData().AddArray(numbers('Int', 'load', data.GetNumberOfCells()))
    data.GetFieldData().AddArray(numbers('Double', 'TIME', 1))
    return data


def tuples(array):
    rows = [array.GetTuple(i) for i in range(array.GetNumberOfTuples())]
    return [row[0] if len(row) == 1 else sum(part * part for part in row) ** 0.5 for row in rows]


def centre(data, cell):
    points = data.GetCell(cell).GetPoints()
    count = points.GetNumberOfPoints()
    return [sum(points.GetPoint(i)[c] for i in range(count)) / count for c in range(3)]


def expectation(data):
    points = data.GetPointData()
    places = [data.GetPoint(i) for i in range(data.GetNumberOfPoints())]
    arrays = [points.GetArray(i) for i in range(points.GetNumberOfArrays())]
    expected = {array.GetName(): {'values': tuples(array), 'places': places} for array in arrays if array}
    if data.IsA('vtkPolyData') or data.IsA('vtkUnstructuredGrid'):
        averaging = vtkCellDataToPointData()
        doubled = data.NewInstance()
        doubled.CopyStructure(data)
        doubled.GetCellData().AddArray(numbers('Double', 'load', data.GetNumberOfCells()))
        averaging.SetInputData(doubled)
        expected['load'] = {'values': tuples(output(averaging).GetPointData().GetArray('load')), 'places': places}
    else:
        centres = [centre(data, cell) for cell in range(data.GetNumberOfCells())]
        expected['load'] = {'values': tuples(data.GetCellData().GetArray('load')), 'places': centres}
    return expected


def write(writer, data, name, settings):
    writer.SetInputData(data)
    writer.SetFileName(f'{sys.argv[1]}/{name}')
    for setting in settings:
        getattr(writer, 'Set' + setting[0])(*setting[1:])
    assert writer.Write()
    return name


def xml_settings(every):
    modes = [[('DataModeToBinary',)], [('EncodeAppendedData', 0)], [('EncodeAppendedData', 1)]]
    compressors = ['None', 'ZLib', 'LZ4', 'LZMA']
    combinations = itertools.product(modes, compressors, ['LittleEndian', 'BigEndian'], [32, 64])
    return [[('DataModeToAscii',)]] + [
        mode + [(f'CompressorTypeTo{compressor}',), (f'ByteOrderTo{order}',), ('HeaderType', bits), ('BlockSize', 120)]
        for mode, compressor, order, bits in list(combinations)[::every]
    ]


def add(name, data, extension, every=13, legacy=True, **more):
    with_arrays(data)
    xml = getattr(vtkIOXML, f'vtkXML{data.GetClassName()[3:]}Writer')
    files = [write(xml(), data, f'{name}-{i}.{extension}', settings) for i, settings in enumerate(xml_settings(every))]
    for kind, version in itertools.product(['ASCII', 'Binary'], [42, 51]) if legacy else []:
        settings = [(f'FileTypeTo{kind}',), ('FileVersion', version)]
        files.append(write(vtkIOLegacy.vtkDataSetWriter(), data, f'{name}-{kind}-{version}.vtk', settings))
    cases.append({'name': name, 'files': files, 'arrays': expectation(data), **more})


def image():
    data = model.vtkImageData()
    data.SetExtent(2, 6, -1, 2, 0, 2)
    data.SetOrigin(10, -20, 30)
    data.SetSpacing(0.5, 2, 3)
    return data


def rectilinear():
    data = model.vtkRectilinearGrid()
    data.SetDimensions(5, 4, 3)
    data.SetXCoordinates(numbers('Double', 'x', 5, value=lambda i: i * i))
    data.SetYCoordinates(numbers('Float', 'y', 4, value=lambda i: -i * i))
    data.SetZCoordinates(numbers('Int', 'z', 3, value=lambda i: 2 * i))
    return data


def curvilinear():
    data, points = model.vtkStructuredGrid(), core.vtkPoints()
    data.SetDimensions(5, 4, 3)
    for z, y, x in itertools.product(range(3), range(4), range(5)):
        points.InsertNextPoint(x + y * y / 4, y + z / 2, z + x * y / 8)
    data.SetPoints(points)
    return data


def block(cell_type, order=1):
    source = vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetCellOrder(order)
    source.SetBlocksDimensions(2, 2, 2)
    source.SetOutputPrecision(0)
    data = model.vtkUnstructuredGrid()
    data.CopyStructure(output(source))
    return data, source.GetCellDimension()


def polyhedra():
    """Every other hexahedron of a block becomes a polyhedron."""
    cubes, data = block(model.VTK_HEXAHEDRON)[0], model.vtkUnstructuredGrid()
    data.SetPoints(cubes.GetPoints())
    for i in range(cubes.GetNumberOfCells()):
        cube = cubes.GetCell(i)
        stream = core.vtkIdList()
        for number in [6] + [n for f in range(6) for n in [4] + [cube.GetFace(f).GetPointId(c) for c in range(4)]]:
            stream.InsertNextId(number)
        data.InsertNextCell(*((model.VTK_POLYHEDRON, stream) if i % 2 else (model.VTK_HEXAHEDRON, cube.GetPointIds())))
    return data


def sphere():
    source, data = vtkSphereSource(), model.vtkPolyData()
    source.LatLongTessellationOn()
    data.CopyStructure(output(source))
    return data


add('image', image(), 'vti', every=1)
turned = image()
turned.SetDirectionMatrix(0, -1, 0, 0.6, 0, -0.8, 0.8, 0, 0.6)
add('turned', turned, 'vti', legacy=False)
add('rectilinear', rectilinear(), 'vtr')
add('curvilinear', curvilinear(), 'vts')
add('sphere', sphere(), 'vtp')
add('polyhedra', polyhedra(), 'vtu', dimension=3)
LINEAR = [3, 5, 9, 10, 12, 13, 14]
QUADRATIC = [21, 22, 23, 24, 25, 26, 27]
for cell_type, order in [(t, 1) for t in LINEAR + QUADRATIC] + list(itertools.product([69, 70, 71, 72, 73], [2, 3])):
    data, dimension = block(cell_type, order)
    add(f'type-{cell_type}-order-{order}', data, 'vtu', every=50, legacy=cell_type in LINEAR, dimension=dimension)
print(json.dumps(cases))
