/** The project file: what was done with a field, without the field. docs/guide.md gives the format. */

import type { Example } from '../examples/index.ts';
import { InputError } from '../field/errors.ts';
import { TREE_KINDS, type TreeKind } from '../field/tree.ts';
import { parseOptions, printOptions, type Settings } from '../pipeline/settings.ts';
import type { Pose } from '../render/scene/pose.ts';
import type { Simplified, Threshold } from '../tree/types.ts';
import type { Fingerprint } from './session/fingerprint.ts';
import { pruneToShow } from './session/shown-tree.ts';
import type { InputFile, Work } from './session/types.ts';
import { ArcSet, type ChosenArcs, follow } from './state/selection.ts';
import type { View } from './state/store.ts';

const FORMAT = 'treeline-project';
const VERSION = 1;
export const PROJECT_EXTENSION = '.treeline.json';

/** An arc's lower and upper vertex. */
type Ends = [number, number];

export interface Project {
  data: Fingerprint;
  sample?: Example['id'];
  reading: Settings;
  kind: TreeKind;
  threshold: Threshold;
  minSize: number;
  selected: Ends[];
  hidden: Ends[];
  isolated: Ends[];
  contours: { leaf: number; value: number }[];
  camera?: Pose;
}

const endsOf = ({ nodeVertex, arcDown, arcUp }: Simplified, arc: number): Ends => [
  nodeVertex[arcDown[arc]],
  nodeVertex[arcUp[arc]],
];

export function printProject(view: View, data: Fingerprint, camera?: Pose): string {
  const { work, pruning, simplified, marks, contours } = view;
  const { input, kind } = work.recipe;
  const ends = (mark?: ChosenArcs): Ends[] => follow(mark, simplified).arcs.map((arc) => endsOf(simplified, arc));
  const entries = Object.entries({
    format: FORMAT,
    version: VERSION,
    data,
    sample: 'sample' in input ? input.sample : undefined,
    reading: printOptions(work.recipe, 'read'),
    kind,
    ...pruning,
    selected: ends(marks.selected),
    hidden: ends(marks.hidden),
    isolated: ends(marks.isolated),
    contours: contours.map(({ leaf, value }) => ({ leaf, value })),
    camera,
  });
  const lines = entries.flatMap(([key, value]) => (value === undefined ? [] : `  "${key}": ${JSON.stringify(value)}`));
  return `{\n${lines.join(',\n')}\n}\n`;
}

const isNumbers = (value: unknown, length: number): boolean =>
  Array.isArray(value) && value.length === length && value.every(Number.isFinite);
const isAmount = (value: unknown): boolean => Number.isFinite(value) && (value as number) >= 0;
const isEnds = (value: Ends[]): boolean => value.every((ends) => isNumbers(ends, 2));

const CHECKS: { [Key in Exclude<keyof Project, 'reading'>]: (value: Project[Key]) => boolean } = {
  data: ({ name, shape, checksum }) => [name, shape, checksum].every((part) => typeof part === 'string'),
  sample: (id) => id === undefined || typeof id === 'string',
  kind: (kind) => TREE_KINDS.includes(kind),
  threshold: (threshold) => {
    const [[unit, amount], ...rest] = Object.entries(threshold);
    return ['persistence', 'percent', 'keep'].includes(unit) && isAmount(amount) && !rest.length;
  },
  minSize: isAmount,
  selected: isEnds,
  hidden: isEnds,
  isolated: isEnds,
  contours: (contours) => contours.every(({ leaf, value }) => isNumbers([leaf, value], 2)),
  camera: (pose) => !pose || [pose.position, pose.focalPoint, pose.viewUp].every((vector) => isNumbers(vector, 3)),
};

export function parseProject(name: string, text: string): Project {
  const checked = <T>(part: string, get: () => T | false): T => {
    try {
      const value = get();
      if (value) return value;
    } catch {
      // A part of the wrong shape is damaged like any other.
    }
    throw new InputError(name, `the project file is damaged (${part})`, 'Save the project again');
  };
  const saved = checked('not JSON', () => JSON.parse(text));
  checked('format', () => saved.format === FORMAT && Number.isInteger(saved.version));
  if (saved.version > VERSION)
    throw new InputError(name, `a newer Treeline saved this project (version ${saved.version})`, 'Update Treeline');
  for (const [key, check] of Object.entries(CHECKS)) checked(key, () => check(saved[key] as never));
  return {
    ...saved,
    reading: checked('reading', () => saved.reading.constructor === Object && parseOptions(saved.reading)),
  };
}

/** Parts a project file, known by its content or its name, from the data given with it. */
export async function findProject(given: InputFile[]): Promise<{ project?: Project; files: InputFile[] }> {
  const files: InputFile[] = [];
  let project: Project | undefined;
  for (const file of given) {
    const name = file.name.toLowerCase();
    const mayBe = given.length <= 2 || name.endsWith('.json');
    if (name.endsWith(PROJECT_EXTENSION) || (mayBe && (await opening(file)).includes(`"${FORMAT}"`)))
      project = parseProject(file.name, await file.blob.text());
    else files.push(file);
  }
  return { project, files };
}

const opening = ({ blob }: InputFile): Promise<string> => blob.slice(0, 256).text();

export function restoreView(project: Project, work: Work): Omit<View, 'selected' | 'hidden'> {
  const pruning = { threshold: project.threshold, minSize: project.minSize };
  const simplified = pruneToShow(work.analysis, pruning);
  const mark = (saved: Ends[]): ChosenArcs | undefined => {
    if (!saved.length) return undefined;
    const wanted = new Set(saved.map(String));
    const downs = new Set(saved.map(([down]) => down));
    const isSaved = (arc: number): boolean =>
      downs.has(simplified.nodeVertex[simplified.arcDown[arc]]) && wanted.has(String(endsOf(simplified, arc)));
    return { simplified, arcs: ArcSet.where(simplified, isSaved) };
  };
  return {
    work,
    asked: pruning,
    pruning,
    simplified,
    marks: { selected: mark(project.selected), hidden: mark(project.hidden), isolated: mark(project.isolated) },
    contours: project.contours.map(({ leaf, value }, i) => ({ id: i + 1, leaf, value })),
    camera: project.camera,
    focus: undefined,
  };
}
