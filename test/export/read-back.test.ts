import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { OUTPUT_FORMATS, writeContour } from '../../src/export/outputs.ts';
import { IDENTITY, makeGrid, position } from '../../src/field/field.ts';
import { cross, dot, minus } from '../../src/field/vectors.ts';
import { readField } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { extractContour } from '../../src/tree/contour/contour.ts';
import { dicomSeries } from '../io/files/dicom.ts';
import { chunks } from '../meshes/files.ts';
import { block, meshOf } from '../meshes/shapes.ts';
import { neighbourLists } from '../reference.ts';
import { leafMask, simplifiedLabels } from '../tree/painted.ts';
import { analysed, SCAN, writeOutput } from './examples.ts';
import { hasTools, runPython, scratchFolder } from './tools.ts';

const near = (numbers) => [...numbers].map((number) => expect.closeTo(number, 4));
const placesOf = (field, vertices = field.values.keys()) =>
  Array.from(vertices, (vertex) => near(position(field, vertex)));
const typesOf = (arrays) => Object.fromEntries(Object.entries(arrays).map(([name, { type }]) => [name, type]));

/** Half turns are where a quaternion's formulas differ. */
const FRAMES = [
  [SCAN.direction, 'LPS'],
  [SCAN.direction, 'RAS'],
  [IDENTITY, undefined],
  [IDENTITY, 'RAS'],
  [chunks([1, 0, 0, 0, -1, 0, 0, 0, -1], 3), 'RAS'],
  [chunks([-1, 0, 0, 0, 1, 0, 0, 0, 1], 3), 'RAS'],
].map(([direction, space]) => ({ ...SCAN, direction, space }));

describe.runIf(hasTools)('exports, read by other tools', () => {
  const folder = scratchFolder();
  const result = analysed(SCAN, 'contour', 0.2);
  const [, tree, simplified] = result;
  const { nodeVertex, nodeValue, arcDown, arcUp, branches } = simplified;
  const numbers = { labels: [...simplifiedLabels(tree, simplified)], mask: [...leafMask(tree, simplified)] };
  const mesh = {
    ...block(2),
    values: SCAN.values.slice(0, 27),
    points: SCAN.values.slice(0, 81),
    lines: Uint32Array.of(0, 1),
  };
  const contour = extractContour(...result, 0, (nodeValue[arcDown[0]] + nodeValue[arcUp[0]]) / 2);
  let files = {};

  beforeAll(async () => {
    const save = (name, parts) => writeFileSync(join(folder, name), Buffer.concat(parts));
    const output = async (kind, name, what) => save(name, await writeOutput(kind, name, ...what));
    for (const [kind, formats] of Object.entries(OUTPUT_FORMATS))
      for (const format of formats) await output(kind, kind + format, result);
    for (const [i, grid] of FRAMES.entries()) await output('labels', `frame-${i}.nii`, [grid, tree, simplified]);
    await output(
      'labels',
      'long.nii',
      analysed(makeGrid('long', [40000, 1, 1], new Float32Array(40000), { origin: [1, 2, 3] })),
    );
    const sagittal = dicomSeries((z) => ({ position: [10 - 2 * z, 20, 30], orientation: [0, 1, 0, 0, 0, -1] }));
    const { field } = await readField(sagittal.map(({ name, buffer }) => bytesSource(name, buffer)));
    await output('labels', 'dicom.nii.gz', analysed(field));
    await output('labels', 'mesh.vtu', analysed(mesh));
    await output('arcs', 'split.vtu', analysed(SCAN, 'split'));
    for (const name of ['contour.stl', 'contour.ply']) save(name, await writeContour(name, contour));
    files = runPython(new URL('read_back.py', import.meta.url), folder);
  });

  it.each(['labels', 'mask'])('%s are the same numbers in every format', (kind) => {
    expect(new Set(numbers[kind]).size).toBeGreaterThan(3);
    for (const format of ['.npy', '.nii', '.nii.gz']) expect(files[kind + format].values).toEqual(numbers[kind]);
    expect([files[`${kind}.npy`].shape, files[`${kind}.nii`].dims]).toEqual([[4, 5, 6], SCAN.dims]);
    for (const format of ['.vti', '.vtu']) {
      const { places, pointData } = files[kind + format];
      expect(places).toEqual(placesOf(SCAN));
      expect(pointData.SegmentationId).toEqual({ type: 'int32', values: numbers[kind] });
      expect(pointData[SCAN.array]).toEqual({ type: 'float32', values: [...SCAN.values] });
    }
  });

  it('NRRD lies over the scan', () => {
    const text = execFileSync('teem-unu', [
      'save',
      '-f',
      'nrrd',
      '-e',
      'ascii',
      '-i',
      join(folder, 'labels.nrrd'),
    ]).toString();
    const [header, data] = text.split('\n\n');
    const numbersAfter = (key) =>
      header
        .split(`\n${key}: `)[1]
        .split('\n')[0]
        .match(/[-\d.e]+/g)
        .map(Number);
    expect(data.trim().split(/\s+/).map(Number)).toEqual(numbers.labels);
    expect(header).toMatch(/space: left-posterior-superior\n.*"mm"/s);
    expect(numbersAfter('space origin')).toEqual(SCAN.origin);
    expect(numbersAfter('space directions')).toEqual(
      [1, 6, 30].flatMap((vertex) => near(minus(position(SCAN, vertex), SCAN.origin))),
    );
  });

  it('NIfTI lies over the scan in RAS, by its sform and by its qform', () => {
    for (const [i, grid] of FRAMES.entries()) {
      const [x, y, z] = position(grid, 1 + 6 * (2 + 5 * 3));
      const { forms, unit } = files[`frame-${i}.nii`];
      for (const form of forms) {
        const place = form.slice(0, 3).map((row) => dot(row, [1, 2, 3]) + row[3]);
        expect(place).toEqual(near(grid.space === 'RAS' ? [x, y, z] : [-x, -y, z]));
      }
      expect(unit).toBe('mm');
    }
  });

  it('NIfTI lies over a DICOM series', () => {
    for (const form of files['dicom.nii.gz'].forms) {
      expect(form.flat()).toEqual(near([0, 0, 2, -10, -0.25, 0, 0, -20, 0, -0.5, 0, 30, 0, 0, 0, 1]));
    }
  });

  it('NIfTI-2 holds what is too long for NIfTI-1', () => {
    const { dims, forms } = files['long.nii'];
    expect(dims).toEqual([40000, 1, 1]);
    for (const form of forms) expect(form.flat()).toEqual(near([-1, 0, 0, -1, 0, -1, 0, -2, 0, 0, 1, 3, 0, 0, 0, 1]));
  });

  it('a grid becomes positive tetrahedra with the edges that its tree was built on', () => {
    const { cells, places } = files['labels.vtu'];
    const edges = (field) => neighbourLists(field).map((list) => new Set(list));
    expect(edges(meshOf(120, cells))).toEqual(edges(SCAN));
    for (const [first, ...rest] of cells) {
      const [u, v, w] = rest.map((id) => minus(places[id], places[first]));
      expect(dot(cross(u, v), w)).toBeGreaterThan(0);
    }
  });

  it('a mesh keeps its points and cells', () => {
    const { places, cells, types, pointData } = files['mesh.vtu'];
    expect([places, cells, types]).toEqual([placesOf(mesh), [...chunks(mesh.tetrahedra, 4), [0, 1]], [3, 10]]);
    expect(typesOf(pointData)).toEqual({ Scalars: 'float32', SegmentationId: 'int32', RegionType: 'int8' });
  });

  it("nodes and arcs have TTK's names and types", () => {
    const [nodes, arcs] = [files['nodes.vtu'], files['arcs.vtu']];
    expect(typesOf(nodes.pointData)).toEqual({
      NodeId: 'int32',
      VertexId: 'int32',
      Scalar: 'float32',
      CriticalType: 'int32',
    });
    expect([nodes.types, nodes.places, nodes.pointData.VertexId.values]).toEqual([
      [1],
      placesOf(SCAN, nodeVertex),
      [...nodeVertex],
    ]);
    expect(typesOf(arcs.pointData)).toEqual({ Scalar: 'float32', ttkMaskScalarField: 'int8' });
    expect(typesOf(arcs.cellData)).toEqual({
      SegmentationId: 'int32',
      upNodeId: 'int32',
      downNodeId: 'int32',
      RegionSize: 'int32',
      RegionSpan: 'float64',
    });
    expect([arcs.types, arcs.cells]).toEqual([[3], Array.from(arcDown, (down, arc) => [down, arcUp[arc]])]);
    const regular = numbers.labels.filter((_, vertex) => !nodeVertex.includes(vertex));
    expect(arcs.cellData.RegionSize.values).toEqual(
      Array.from(arcDown, (_, arc) => regular.filter((label) => label === arc).length),
    );
  });

  it("a split tree's arcs point down to its root", () => {
    const { pointData, cellData } = files['split.vtu'];
    const [up, down] = [cellData.upNodeId, cellData.downNodeId].map(({ values }) =>
      values.map((node) => pointData.Scalar.values[node]),
    );
    expect(new Set(up.map((value, arc) => value < down[arc]))).toEqual(new Set([true]));
  });

  it("the diagram is laid out as TTK's", () => {
    const { places, cells, pointData, cellData } = files['branches.vtu'];
    expect(typesOf(pointData)).toEqual({
      ttkVertexScalarField: 'int32',
      CriticalType: 'int32',
      Coordinates: 'float32',
    });
    expect(typesOf(cellData)).toEqual({
      PairIdentifier: 'int32',
      PairType: 'int32',
      Persistence: 'float64',
      Birth: 'float64',
      IsFinite: 'uint8',
    });
    const pairs = Array.from(branches.leaf, (leaf, i) => [SCAN.values[leaf], SCAN.values[branches.saddle[i]]].sort());
    const lines = pairs.map(([birth, death]) => [birth, birth, 0, birth, death, 0]);
    expect(chunks(places.flat(), 6).sort()).toEqual(lines.sort());
    const births = cellData.Birth.values.slice(0, -1);
    expect(births).toEqual(births.toSorted());
    expect([cells.at(-1), cellData.PairIdentifier.values.at(-1)]).toEqual([[0, places.length - 2], -1]);
    expect(new Set(cellData.PairType.values)).toEqual(new Set([0, 2, -1]));
    expect(cellData.IsFinite.values.slice(0, -1).filter((finite) => !finite)).toHaveLength(1);
  });

  it('tables have a row for each arc, node and branch', () => {
    const column = (name, key) => files[name].map((row) => Number(row[key]));
    expect(column('arcs.csv', 'upValue')).toEqual(Array.from(arcUp, (node) => SCAN.values[nodeVertex[node]]));
    expect(column('nodes.csv', 'vertex')).toEqual([...nodeVertex]);
    expect(column('branches.csv', 'persistence')).toEqual([...branches.persistence]);
  });

  it.each(['contour.stl', 'contour.ply'])('%s has the same triangles', (name) => {
    const { places, cells } = files[name];
    expect(cells.length).toBeGreaterThan(0);
    expect(cells.flat().map((id) => places[id])).toEqual(
      Array.from(contour.triangles, (id) => [...contour.points.subarray(3 * id, 3 * id + 3)]),
    );
  });
});
