import { expect } from '@playwright/test';
import { block, sheet } from '../test/meshes/shapes.ts';
import { button, openPeaks, tab, test, topArc, volumeView } from './helpers/page.ts';
import { clickOn, drawn, SMALL_WINDOW } from './helpers/views.ts';
import { file, nrrd } from './helpers/volumes.ts';

test.use(SMALL_WINDOW);

const cone = (radius, ...offset) => Math.max(0, 1 - Math.hypot(...offset) / radius);

/** A legacy VTK file, from the lines that give its geometry and the value at each point. */
function vtk(geometry, values) {
  const data = [`POINT_DATA ${values.length}`, 'SCALARS height float', 'LOOKUP_TABLE default', ...values, ''];
  return file('shape.vtk', ['# vtk DataFile Version 3.0', 'shape', 'ASCII', ...geometry, ...data].join('\n'));
}

const lattice = (nx, ny, nz) =>
  Array.from({ length: nx * ny * nz }, (_, i) => [i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)]);

const pointLines = (points) => [`POINTS ${points.length} float`, ...points.map((point) => point.join(' '))];

function unstructured(points, cells, type, values) {
  const list = [
    `CELLS ${cells.length} ${cells.flat().length + cells.length}`,
    ...cells.map((cell) => `${cell.length} ${cell.join(' ')}`),
  ];
  const types = [`CELL_TYPES ${cells.length}`, ...cells.map(() => type)];
  return vtk(['DATASET UNSTRUCTURED_GRID', ...pointLines(points), ...list, ...types], values);
}

test('a surface shows its regions, a click selects one, and it shows through what covers it', async ({ page }) => {
  // A sheet folded in half, with the second peak on the lower leaf.
  const places = lattice(25, 25, 1);
  const points = places.map(([x, y]) => [x, Math.abs(y - 12), Math.sign(12 - y) * Math.sqrt(Math.abs(12 - y))]);
  const values = places.map(([x, y]) => 100 * cone(5, x - 6, y - 6) + 60 * cone(5, x - 18, y - 18) - x / 100);
  await openPeaks(
    page,
    unstructured(
      points,
      sheet(24, (x, y) => x + 25 * y),
      5,
      values,
    ),
    2,
  );
  await button(page, 'Look along z').click();
  const plain = await drawn(page);
  expect(plain.feature(2).count).toBe(0);

  await topArc(page, 2).click();
  const covered = await drawn(page);
  const warm = covered.where(([red, , blue]) => red > blue + 50);
  expect(warm.count).toBeGreaterThan(3000);
  expect(warm.x).toBeGreaterThan(covered.width / 2);

  await clickOn(volumeView(page), { x: covered.width - warm.x, y: warm.y });
  await expect(topArc(page, 1)).toHaveAttribute('aria-selected', 'true');
});

test('a tetrahedral mesh shows the features inside it, and a clipping plane bares a full section', async ({ page }) => {
  const { tetrahedra } = block(12);
  const cells = Array.from({ length: tetrahedra.length / 4 }, (_, i) => [...tetrahedra.subarray(4 * i, 4 * i + 4)]);
  const points = lattice(13, 13, 13);
  const values = points.map(([x, y, z]) => 100 * cone(3, x - 3, y - 6, z - 6) + 60 * cone(3, x - 9, y - 6, z - 6));
  await openPeaks(page, unstructured(points, cells, 10, values), 2);
  await button(page, 'Look along y').click();
  const whole = await drawn(page);
  expect(whole.feature(2).count).toBeGreaterThan(3000);

  await page.getByLabel('Clipping plane').selectOption('y');
  const cut = await drawn(page);
  const isLit = (rgb) => Math.max(...rgb) > 90;
  expect(cut.where(isLit).count).toBeGreaterThan(2 * whole.where(isLit).count);
  await clickOn(volumeView(page), cut.feature(2));
  await expect(topArc(page, 2)).toHaveAttribute('aria-selected', 'true');
});

// By index the two peaks are alike. The steps along x make the second three times as wide.
const indices = lattice(21, 11, 11);
const twins = indices.map(([x, y, z]) => 100 * cone(4, x - 5, y - 5, z - 5) + 90 * cone(4, x - 15, y - 5, z - 5));
const stretch = (x) => (x <= 10 ? x : 3 * x - 20);
const coordinates = (name, count, place = (i) => i) => [
  `${name}_COORDINATES ${count} float`,
  ...Array.from({ length: count }, (_, i) => place(i)),
];

for (const [name, geometry] of Object.entries({
  rectilinear: [
    'DATASET RECTILINEAR_GRID',
    'DIMENSIONS 21 11 11',
    ...coordinates('X', 21, stretch),
    ...coordinates('Y', 11),
    ...coordinates('Z', 11),
  ],
  curvilinear: [
    'DATASET STRUCTURED_GRID',
    'DIMENSIONS 21 11 11',
    ...pointLines(indices.map(([x, y, z]) => [stretch(x), y, z])),
  ],
}))
  test(`a ${name} grid is drawn at its true positions`, async ({ page }) => {
    await openPeaks(page, vtk(geometry, twins), 2);
    await button(page, 'Look along y').click();
    const { width, height } = (await drawn(page)).feature(2);
    expect(width / height).toBeCloseTo(3, 0);
  });

test('a series is drawn as a graph', async ({ page }) => {
  await openPeaks(
    page,
    nrrd('series.nrrd', [60, 1, 1], (x) => 100 * cone(12, x - 15) + 50 * cone(12, x - 45)),
    2,
  );
  await tab(page, '3D');
  const graph = await drawn(page);
  const [first, second] = [graph.feature(1), graph.feature(2)];
  expect(first.x).toBeLessThan(second.x);
  expect(first.height / second.height).toBeCloseTo(2, 0.5);
});
