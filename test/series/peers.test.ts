// What TempestExtremes, TTK, GUDHI and people who outlined nuclei find in the same data.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { listFiles } from '../../src/cli/files.ts';
import { readField } from '../../src/io/read.ts';
import { folderWith, run, succeed, TREELINE } from '../cli/helpers.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { isThorough } from '../thorough.ts';
import { csvRows, int32sOf } from './helpers.ts';

const commandFor = (inputs, options) => [...TREELINE, 'tree', ...inputs.map(sharedPath), ...options.split(' ')];
const peerRows = (name) => csvRows(readFileSync(sharedPath(`series/${name}`)));

/** Runs the command, and gives a way to its files. */
async function tree(inputs, options) {
  const folder = folderWith({});
  await succeed(folder, commandFor(inputs, options));
  return { folder, bytes: (name) => readFileSync(join(folder, name)) };
}

function countBy(items) {
  const counts = new Map();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

describe.runIf(hasShared)('on real data', () => {
  test.runIf(isThorough)("123 of TempestExtremes' 183 cyclones lie mostly in one track", async () => {
    const job = '--kind join --connectivity full --periodic x --persistence 200 --regions basins --frames all';
    const { bytes } = await tree(['series/era5-pressure.nc'], `${job} --track --reach 900 --gap 2 --features f.csv`);
    const features = csvRows(bytes('f.csv'));
    expect(features.length).toBe(13_767);
    const trackAt = new Map(
      features.map(({ time, extremum, track }) => [`${Date.parse(`${time}Z`)} ${extremum}`, track]),
    );
    const points = peerRows('era5-tempestextremes.csv');
    const ours = ({ year, month, day, hour, i, j }) =>
      trackAt.get(`${Date.UTC(year, month - 1, day, hour)} ${i + 144 * j}`) ?? [];
    const theirs = [...countBy(points.map((point) => point.track_id))];
    const followed = theirs.filter(([id, count]) => {
      const counts = countBy(points.filter((point) => point.track_id === id).flatMap(ours));
      return Math.max(...counts.values()) >= 0.8 * count;
    });
    expect([theirs.length, followed.length]).toEqual([183, 123]);
  });

  test('a grid that spans the globe is offered --periodic x', async () => {
    const said = async (more) =>
      (await run(folderWith({}), commandFor(['series/era5-pressure.nc'], `--kind join${more}`))).stderr;
    expect(await said('')).toMatch(/spans the globe.*--periodic x/);
    expect(await said(' --crop 0:100,0:73,0:1')).not.toContain('globe');
  });

  test("viscous fingers have the 174 edges of TTK's graph", async () => {
    const job = '--kind split --connectivity full --floor 28 --regions islands --frames all --track';
    const { bytes } = await tree(['series/fingers.npz'], `${job} --features f.csv --mask m.raw`);
    const [features, mask] = [csvRows(bytes('f.csv')), int32sOf(bytes('m.raw'))];
    const samples = mask.length / 50;
    // SciPy numbers islands in the order of their first samples.
    const orders = Array.from({ length: 50 }, (_, t) => [
      ...new Set(mask.subarray(t * samples, (t + 1) * samples).filter(Boolean)),
    ]);
    const edge = (t, from, to) => `${t} ${orders[t].indexOf(from) + 1} ${orders[t + 1].indexOf(to) + 1}`;
    const links = features.flatMap(({ frame, track }) =>
      orders[frame - 1]?.includes(track) ? edge(frame - 1, track, track) : [],
    );
    const splits = features.flatMap(({ frame, track, splitsFrom }) =>
      splitsFrom ? edge(frame - 1, splitsFrom, track) : [],
    );
    const merges = features.flatMap(({ frame, track, mergesInto }) =>
      mergesInto ? edge(frame, track, mergesInto) : [],
    );
    expect([features, links, splits, merges].map(({ length }) => length)).toEqual([181, 138, 18, 18]);
    const theirs = peerRows('fingers-ttk.csv').map(({ frame, from, to }) => `${frame} ${from} ${to}`);
    expect([...links, ...splits, ...merges].sort()).toEqual(theirs.sort());
  });

  test("a periodic box has GUDHI's 112 haloes, and 131 without wrapping", async () => {
    const haloes = async (more) => {
      const job = `--kind split --connectivity full --persistence 5 --features f.csv${more}`;
      return csvRows((await tree(['series/periodic-box.npy'], job)).bytes('f.csv'));
    };
    const [wrapped, theirs] = [await haloes(' --periodic xyz'), peerRows('periodic-box-gudhi.csv')];
    expect([wrapped.length, (await haloes('')).length]).toEqual([112, 131]);
    // The highest never dies.
    const pairs = (rows) => rows.sort(([a], [b]) => b - a).map((pair, i) => (i ? pair : pair[0]));
    expect(pairs(wrapped.map((row) => [row.extremumValue, row.saddleValue]))).toEqual(
      pairs(theirs.map(({ birth, death }) => [birth, death])),
    );
  });

  test.runIf(isThorough)('one command finds the nuclei of 55 images with an F1 of 0.837', async () => {
    const names = readdirSync(sharedPath('objects/nuclei')).flatMap((name) => /^(.*)_truth/.exec(name)?.[1] ?? []);
    const prepare = '--smooth 0.5 --floor li --fill-holes --distance --smooth-distance 1';
    const choose = '--persistence 0.2 --regions basins --where size>=50';
    const { bytes } = await tree(
      names.map((name) => `objects/nuclei/${name}.tif`),
      `--each --kind split --connectivity full ${prepare} ${choose} --mask {name}.raw --summary s.csv`,
    );
    const scores = [];
    for (const name of names) {
      const mask = int32sOf(bytes(`${name}.raw`));
      const { field } = await readField(await listFiles([sharedPath(`objects/nuclei/${name}_truth.tif`)]));
      const [ours, theirs] = [mask, field.values].map((numbers) => countBy(numbers.filter(Boolean)));
      const both = countBy(
        mask.map((own, v) => own && field.values[v] && own * 2 ** 16 + field.values[v]).filter(Boolean),
      );
      const right = [...both].filter(([key, shared]) => 3 * shared > ours.get(key >> 16) + theirs.get(key % 2 ** 16));
      scores.push({ right: right.length, found: ours.size, outlined: theirs.size });
    }
    const total = (name) => scores.reduce((sum, score) => sum + score[name], 0);
    expect([names.length, total('outlined')]).toEqual([55, 1808]);
    expect(csvRows(bytes('s.csv')).reduce((sum, { features }) => sum + features, 0)).toBe(total('found'));
    expect((2 * total('right')) / (total('found') + total('outlined'))).toBeCloseTo(0.837, 3);
  });

  test('two saturated nuclei get a note that their other features have no persistence', async () => {
    const call = commandFor(['faults/more/saturated-peaks/nuclei.tif'], '--kind split --floor 21 --features f.csv');
    expect((await run(folderWith({}), call)).stderr).toContain('2 of 4 features have a persistence of 0');
  });
});
