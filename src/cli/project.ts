// `--project`: the settings, names and edits that the page has saved.
import { readFile } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { tableContent } from '../export/outputs.ts';
import { InputError } from '../field/errors.ts';
import { bytesOf } from '../field/samples.ts';
import { type Fingerprint, fingerprint, sameField } from '../pipeline/fingerprint.ts';
import { namedTable, type Project, parseProject } from '../pipeline/project.ts';
import type { Segmented } from '../pipeline/run.ts';
import type { Result } from '../pipeline/segmentation.ts';
import type { Settings } from '../pipeline/settings.ts';
import { simplificationOf } from '../pipeline/steps/simplify.ts';
import type { TileJob } from '../pipeline/tiles/job.ts';
import { describeCopy } from '../pipeline/tiles/picture.ts';
import type { TreeOptions } from './call.ts';
import { systemCause } from './files.ts';

/** The project's settings, under those that are given. */
export async function withProject(name: string, given: TreeOptions): Promise<TreeOptions> {
  const text = await readFile(name, 'utf8').catch((error) => {
    throw new InputError(name, `it cannot be opened (${systemCause(error)})`, 'Check the path and its permissions');
  });
  const saved = parseProject(name, text);
  const hasThreshold = given.persistence !== undefined || given.keep !== undefined;
  const options = { ...saved.settings, ...(hasThreshold && { persistence: undefined, keep: undefined }), ...given };
  return { ...options, resultOf: (segmented, notes) => projectResult(name, saved, segmented, options, notes) };
}

/** Of every `step`-th sample of a field that is not held, a slice at a time. */
async function fingerprintInTiles({ plan, reader }: TileJob, step: number): Promise<Fingerprint> {
  const { name, dims } = plan.grid;
  const [nx, ny, nz] = dims;
  let crc = 0;
  for (let z = 0; z < nz; z += step) {
    const slice = await (await reader()).read({ start: [0, 0, z], dims: [nx, ny, 1] });
    let count = step > 1 ? 0 : slice.length;
    for (let y = 0; step > 1 && y < ny; y += step)
      for (let x = 0; x < nx; x += step) slice[count++] = slice[x + nx * y];
    crc = crc32(bytesOf(slice.subarray(0, count)), crc);
  }
  const shape = `${dims.map((size) => Math.ceil(size / step)).join('x')} ${plan.type}`;
  return { name, shape, checksum: crc.toString(16).padStart(8, '0') };
}

/** A page that went block by block knows its data by the smaller copy that it showed. */
async function isOf({ data }: Project, { whole, tiled }: Segmented): Promise<boolean> {
  if (whole) return sameField(fingerprint(whole.reading.field), data);
  const isWhole = data.shape.startsWith(`${tiled.job.plan.grid.dims.join('x')} `);
  return sameField(
    await fingerprintInTiles(tiled.job, isWhole ? 1 : describeCopy(tiled.job.plan.grid).copyOf.step),
    data,
  );
}

/** The result with the project's edits and names, if it is of this field. `notes` is told if it is not. */
async function projectResult(
  file: string,
  project: Project,
  segmented: Segmented,
  options: Settings,
  notes: string[],
): Promise<Result> {
  const { settings, data, marks } = project;
  const simplification = simplificationOf(options);
  const isSameKind = (options.kind ?? 'contour') === (settings.kind ?? 'contour');
  if (!isSameKind || !(await isOf(project, segmented))) {
    const what = isSameKind ? `other data (${data.name})` : 'another kind of tree';
    notes.push(`${file} is of ${what}, so only its settings were taken, and no names or edits.`);
    return segmented.at(simplification);
  }
  const result = segmented.at({ ...simplification, edits: marks.edits });
  const content: Result['content'] = async (output, name) =>
    output === 'features' ? tableContent(name, await namedTable(result, marks.names)) : result.content(output, name);
  return { ...result, content };
}
