// Tracks equal a plain version of their rule.
import { expect, test } from 'vitest';
import { forEachNear, metricOf } from '../../src/features/nearness.ts';
import { Tracker } from '../../src/features/tracks.ts';
import { makeGrid, position } from '../../src/field/field.ts';
import { inOneRun } from '../../src/io/writers/runs.ts';
import { random } from '../meshes/shapes.ts';
import { plainLinks } from './helpers.ts';

const DIMS = [7, 5, 3];
const SAMPLES = DIMS[0] * DIMS[1] * DIMS[2];

function problem(seed) {
  const next = random(17 * seed + 3);
  next();
  const below = (end) => Math.floor(next() * end);
  const pick = (...list) => list[below(list.length)];
  const [periodic, spacing] = [pick('', '', 'x', 'xy', 'xyz'), pick([1, 1, 1], [2, 0.5, 3])];
  const grid = makeGrid('grid', DIMS, new Uint8Array(SAMPLES), { periodic, spacing, origin: [-4, 10, 0] });
  const frames = Array.from({ length: 7 }, () => {
    const [count, share] = [below(7), pick(0.1, 0.3, 0.8)];
    const mask = Int32Array.from({ length: SAMPLES }, () => (count && next() < share ? 1 + below(count) : 0));
    return { mask, places: Array.from({ length: count }, () => position(grid, below(SAMPLES))) };
  });
  const distance = (p, q) =>
    Math.sqrt(
      [0, 1, 2].reduce((sum, c) => {
        const apart = Math.abs(p[c] - q[c]);
        return sum + (periodic.includes('xyz'[c]) ? Math.min(apart, DIMS[c] * spacing[c] - apart) : apart) ** 2;
      }, 0),
    );
  return { grid, frames, distance, rule: { reach: pick(undefined, undefined, 0, 1, 2, 3.5, 100), gap: below(4) } };
}

test('links, splits, merges and the rows of tracks', async () => {
  const seen = { splits: 0, merges: 0, gaps: 0 };
  for (let seed = 0; seed < 300; seed++) {
    const { grid, frames, distance, rule } = problem(seed);
    const tracker = new Tracker(rule);
    const links = [];
    for (const { mask, places } of frames) {
      const sightings = places.map((place) => ({ place, value: place[0], persistence: place[1], isPit: seed % 2 }));
      links.push(await tracker.add({ mask: inOneRun(mask), sightings }, metricOf(grid)));
    }
    const plain = plainLinks(frames, rule, distance);
    const listed = links.map(({ track, splitsFrom, mergesInto }) =>
      Array.from(track, (own, row) => [own, splitsFrom[row], mergesInto[row]]),
    );
    expect(listed, `seed ${seed}`).toEqual(
      plain.frames.map((frame) => frame.map(({ track, splitsFrom, mergesInto }) => [track, splitsFrom, mergesInto])),
    );
    const frameOf = (feature) => plain.frames.findIndex((frame) => frame.includes(feature));
    expect(tracker.tracks, `seed ${seed}`).toMatchObject(
      plain.tracks.map((chain) => ({
        ...{ first: frameOf(chain[0]), last: frameOf(chain.at(-1)), frames: chain.length },
        extremumValue: (seed % 2 ? Math.min : Math.max)(...chain.map(({ place }) => place[0])),
        persistence: Math.max(...chain.map(({ place }) => place[1])),
        length: chain.slice(1).reduce((sum, { place, previous }) => sum + distance(previous.place, place), 0),
        displacement: distance(chain[0].place, chain.at(-1).place),
        ...{ splitsFrom: chain[0].splitsFrom, mergesInto: chain.at(-1).mergesInto },
      })),
    );
    for (const { splitsFrom, mergesInto, first, last, frames: count } of tracker.tracks) {
      seen.splits += Number(splitsFrom > 0);
      seen.merges += Number(mergesInto > 0);
      seen.gaps += Number(last - first >= count);
    }
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(100);
});

const globe = makeGrid('globe', [2, 2, 1], new Uint8Array(4), { header: { format: 'cf', isGeographic: true } });

test('on the globe, near places are found across the date line and the poles', () => {
  const metric = metricOf(globe);
  expect(metric.distance([359, 0, 0], [1, 0, 0])).toBeCloseTo((2 * Math.PI * 6371) / 180, 6);
  const next = random(5);
  const some = () => Array.from({ length: 150 }, () => [540 * next() - 180, 180 * next() - 90, 0]);
  const [ones, others] = [some(), some()];
  for (const reach of [300, 2000, 19_000]) {
    const found = [];
    forEachNear(metric, [ones, others], reach, (i, j) => found.push(150 * i + j));
    const all = ones.flatMap((p, i) => others.flatMap((q, j) => (metric.distance(p, q) <= reach ? 150 * i + j : [])));
    expect(found.sort((a, b) => a - b)).toEqual(all);
    expect(all.length).toBeGreaterThan(10);
  }
});

test('measures a few distances for each of many places', () => {
  const grid = makeGrid('grid', [100, 100, 1], new Uint8Array(10_000));
  const places = Array.from(grid.values, (_, v) => position(grid, v));
  const metric = metricOf(grid);
  let [measured, near] = [0, 0];
  const distance = (p, q) => ++measured && metric.distance(p, q);
  forEachNear({ ...metric, distance }, [places, places], 1, () => near++);
  expect(near).toBe(5 * 10_000 - 400);
  expect(measured).toBeLessThan(12 * 10_000);
});
