import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { analyse } from '../tree/helpers.ts';
import { NaiveTree } from '../tree/naive.ts';
import { folderWith, hills, hillsHeader, hillsNrrd, hillsRaw, run, succeed, treeline } from './helpers.ts';

const ints = (path: string): number[] => [...new Int32Array(new Uint8Array(readFileSync(path)).buffer)];
const rows = (path: string): string[][] =>
  readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((row) => row.split(','));

describe('results', () => {
  const values = hills.values as Float32Array;
  const range = Math.max(...values) - Math.min(...values);

  it.each([
    ['contour', '', 0, 0],
    ['join', '--persistence 1 --method direct --threads 3', 1, 0],
    ['split', '--persistence 1.5%', range * 0.015, 0],
    ['contour', '--persistence 0.5 --min-size 4 --threads 1', 0.5, 4],
  ] as const)('writes the %s tree that the definition gives for "%s"', async (kind, options, persistence, minSize) => {
    const folder = folderWith({ 'scan.nrrd': hillsNrrd });
    const call = `tree scan.nrrd --kind ${kind} ${options} --labels l.raw --arcs a.csv --json`;
    const report = JSON.parse(await succeed(folder, treeline(call)));
    const { tree } = analyse(hills, kind);
    const naive = new NaiveTree(hills, tree);
    const { arcs, labels } = naive.prune(persistence).prune(minSize, naive.size).result();
    const [header, ...table] = rows(join(folder, 'a.csv'));
    expect(header.slice(0, 6).join()).toBe('arc,down,up,downValue,upValue,size');
    expect(table.map((row) => row.slice(1, 3).map(Number))).toEqual(arcs);
    expect(ints(join(folder, 'l.raw'))).toEqual(labels);
    expect(report).toMatchObject({ vertices: 1440, arcs: arcs.length, unsimplifiedArcs: tree.arcDown.length });
    for (const figure of [report.seconds, report.memoryBytes, report.threads, Object.keys(report.phases).length])
      expect(figure).toBeGreaterThan(0);
  });

  it('keeps K branches, in a mask and in tables', async () => {
    const folder = folderWith({ 'scan_24x10x6_float32.raw': hillsRaw });
    const call = 'tree scan_24x10x6_float32.raw --kind split --keep 3 --mask m.raw --branches b.json --nodes n.csv';
    expect(await succeed(folder, treeline(call))).toMatch(/^arcs +5, of \d+ before simplifying$/m);
    const peaks = [4, 12, 20].map((x) => x + 24 * (5 + 10 * 3));
    const mask = ints(join(folder, 'm.raw'));
    expect(peaks.map((peak) => mask[peak])).toEqual([1, 2, 3]);
    expect(JSON.parse(readFileSync(join(folder, 'b.json'), 'utf8')).map(({ leaf }) => leaf)).toEqual(peaks);
    expect(rows(join(folder, 'n.csv')).filter((row) => row[2] === 'maximum')).toHaveLength(3);
  });

  it('takes a negative missing value, labels it -1 and tells the count', async () => {
    const folder = folderWith({ 'cut.raw': Buffer.from(Int16Array.of(2, 9, -9999, 6, 1).buffer) });
    const call = 'tree cut.raw --dims 5 --type int16 --kind split --labels l.raw';
    expect((await run(folder, treeline(call))).stderr).toContain('give --missing -9999');
    expect((await run(folder, treeline(`${call} --missing -9999`))).stderr).toContain('1 of 5 samples are missing');
    expect(ints(join(folder, 'l.raw')).map(Math.sign)).toEqual([0, 0, -1, 1, 1]);
  });

  it('writes every output of a single sample', async () => {
    const folder = folderWith({ 'one_1x1x1_uint8.raw': Uint8Array.of(7) });
    const outputs = '--labels l.raw --mask m.vti --arcs a.csv --nodes n.vtu --branches b.vtu';
    const report = await succeed(folder, treeline(`tree one_1x1x1_uint8.raw --persistence 5% ${outputs} --json`));
    expect(JSON.parse(report)).toMatchObject({ vertices: 1, arcs: 0 });
    expect(ints(join(folder, 'l.raw'))).toEqual([-1]);
  });
});

describe('outputs', () => {
  const before = { 'scan.nrrd': hillsNrrd, 'old.csv': 'old' };
  const call = 'tree scan.nrrd --keep 1 --labels new.vtu --branches old.csv';
  const expectUntouched = (folder: string, ...others: string[]): void => {
    expect(readdirSync(folder).sort()).toEqual([...Object.keys(before), ...others].sort());
    expect(readFileSync(join(folder, 'old.csv'), 'utf8')).toBe('old');
  };

  it.each(['data.raw', './sub/../data.raw', 'soft.raw', 'hard.raw'])('never go over an input, as %s', async (name) => {
    const folder = folderWith({
      'scan.nhdr': `${hillsHeader}data file: data.raw\n`,
      'data.raw': hillsRaw,
      'sub/x': '',
    });
    symlinkSync('data.raw', join(folder, 'soft.raw'));
    linkSync(join(folder, 'data.raw'), join(folder, 'hard.raw'));
    const { status, stderr } = await run(folder, treeline(`tree scan.nhdr --labels ${name}`));
    expect([status, stderr]).toEqual([2, expect.stringContaining(`${name}: it is an input`)]);
    expect(readFileSync(join(folder, 'data.raw'))).toEqual(hillsRaw);
  });

  it('replace a file through a link, and keep its permissions', async () => {
    const folder = folderWith(before);
    chmodSync(join(folder, 'old.csv'), 0o600);
    symlinkSync('old.csv', join(folder, 'link.csv'));
    await succeed(folder, treeline('tree scan.nrrd --keep 1 --arcs link.csv'));
    expect(lstatSync(join(folder, 'link.csv')).isSymbolicLink()).toBe(true);
    expect([rows(join(folder, 'old.csv')).length, statSync(join(folder, 'old.csv')).mode & 0o777]).toEqual([2, 0o600]);
  });

  it('are all left out when one does not fit', async () => {
    const folder = folderWith(before);
    const { status, stderr } = await run(folder, ['sh', '-c', 'ulimit -f 8 && exec "$@"', 'sh', ...treeline(call)]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^treeline: new.vtu: it cannot be written .*\n$/)]);
    expectUntouched(folder);
  });

  it.each(['SIGINT', 'SIGTERM'])('leave no trace after a %s in the middle of writing', async (name) => {
    const interrupter = `const fs = require('node:fs');
      fs.write = (file, bytes) => {
        fs.writeSync(file, bytes, 0, 1);
        process.kill(process.pid, '${name}');
        setTimeout(() => {}, 60_000);
      };`;
    const folder = folderWith({ ...before, 'interrupt.cjs': interrupter });
    const { signal, stderr } = await run(folder, treeline(call).toSpliced(1, 0, '--require', './interrupt.cjs'));
    expect([signal, stderr]).toEqual([name, '']);
    expectUntouched(folder, 'interrupt.cjs');
  });
});
