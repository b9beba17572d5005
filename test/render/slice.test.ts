import { expect, test } from 'vitest';
import { IDENTITY } from '../../src/field/field.ts';
import { cross } from '../../src/field/vectors.ts';
import { sideName } from '../../src/render/anatomy.ts';
import { place } from '../../src/render/prepare/placement.ts';
import { homeBearing } from '../../src/render/scene/camera.ts';
import { rulersOf, slicePlanes, WHOLE } from '../../src/render/slice/plane.ts';
import { sampled } from '../tree/helpers.ts';

const grid = (dims, rest = {}) => sampled(dims, () => 0, rest);

/** The index at the left and at the top of a grid's slice across `axis`. */
function topLeft(field, axis) {
  const { across, down } = slicePlanes(field).find((plane) => plane.axis === axis);
  return [across, down].map((line) => ['xyz'[line.axis], line.places.indexOf(Math.min(...line.places))].join(''));
}

test('y and z point up, but a picture has its first row at the top', () => {
  expect(topLeft(grid([4, 5, 6]), 2)).toEqual(['x0', 'y4']);
  expect(topLeft(grid([4, 5, 6]), 0)).toEqual(['y0', 'z5']);
  expect(topLeft(grid([4, 5, 1], { name: 'cells.PNG' }), 2)).toEqual(['x0', 'y0']);
});

test('a body has its right on the left and its front or head on top, in whatever order it is stored', () => {
  expect(topLeft(grid([4, 5, 6], { space: 'LPS' }), 2)).toEqual(['x0', 'y0']);
  expect(topLeft(grid([4, 5, 6], { space: 'RAS' }), 2)).toEqual(['x3', 'y4']);
  const sagittal = grid([4, 5, 6], {
    space: 'LPS',
    direction: [
      [0, 0, -1],
      [0, 1, 0],
      [1, 0, 0],
    ],
  });
  expect(slicePlanes(sagittal)[0].anatomy.name).toBe('Sagittal');
  expect(topLeft(sagittal, 2)).toEqual(['y0', 'x0']);
});

test.each(['LPS', 'RAS'])(
  'a patient in %s is faced, with the sides of every slice named, however it is stored',
  (space) => {
    const turned = [
      [0, 0.6, 0.8],
      [-1, 0, 0],
      [0, 0.8, -0.6],
    ];
    for (const direction of [IDENTITY, turned]) {
      const field = grid([4, 5, 6], { space, direction });
      const sides = slicePlanes(field).map(
        ({ anatomy }) => `${anatomy.name} ${anatomy.sides.map(([side]) => side).join('')}`,
      );
      expect(sides.sort()).toEqual(['Axial RALP', 'Coronal RSLI', 'Sagittal ASPI']);
      const { toEye, up } = homeBearing(field, place(field).box);
      expect([toEye, up, cross(up, toEye)].map((direction) => sideName(field, direction))).toEqual(['A', 'S', 'L']);
    }
    expect(sideName(grid([2, 2, 2], { space }), [0.6, 0, -0.8])).toBe(space === 'LPS' ? 'IL' : 'IR');
  },
);

test("a map has north on top, though its file is a picture's", () => {
  const map = { name: 'land.tif', header: { format: 'geotiff', keys: [] } };
  expect(
    topLeft(
      grid([4, 5, 1], {
        ...map,
        direction: [
          [1, 0, 0],
          [0, -1, 0],
          [0, 0, 1],
        ],
      }),
      2,
    ),
  ).toEqual(['x0', 'y0']);
  expect(topLeft(grid([4, 5, 1], map), 2)).toEqual(['x0', 'y4']);
});

test('samples lie at their true distances, and each is found under its own pixel', () => {
  const axes = [Float64Array.of(0, 1, 5, 6), Float64Array.of(3, 1, 0), Float64Array.of(0)];
  const [plane] = slicePlanes(grid([4, 3, 1], { axes }));
  const [across, down] = rulersOf(plane, WHOLE, 400, 300);
  expect((across.pixelOf(2) - across.pixelOf(1)) / (down.pixelOf(2) - down.pixelOf(1))).toBeCloseTo(4);
  for (const ruler of [across, down]) {
    for (const index of ruler.line.places.keys()) expect(ruler.indexAt(ruler.pixelOf(index))).toBe(index);
    expect(ruler.indexAt(1)).toBe(-1);
  }
});
