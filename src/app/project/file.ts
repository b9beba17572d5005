/** The project file: what was done with a field, without the field. docs/reference.md gives the format. */
import type { Example } from '../../examples/index.ts';
import { InputError } from '../../field/errors.ts';
import { type Threshold, TREE_KINDS, type TreeKind } from '../../field/tree.ts';
import { thresholdSettings } from '../../pipeline/options/simplifying.ts';
import { type OptionTexts, parseOptions, printOptions, type Settings } from '../../pipeline/settings.ts';
import type { Pose } from '../../render/scene/pose.ts';
import type { Fingerprint } from '../session/fingerprint.ts';
import type { GivenFile } from '../session/types.ts';

const FORMAT = 'treeline-project';
const VERSION = 2;
export const PROJECT_EXTENSION = '.treeline.json';

/** An arc's lower and upper vertex. */
export type ArcEnds = [number, number];

export interface Project {
  /** Of the field as it was read. */
  data: Fingerprint;
  sample?: Example['id'];
  settings: Settings;
  names: { leaf: number; name: string }[];
  selected: ArcEnds[];
  hidden: ArcEnds[];
  isolated: ArcEnds[];
  contours: { leaf: number; value: number }[];
  camera?: Pose;
}

/** What version 1 has in place of `settings` and `names`. */
interface Version1 {
  reading: OptionTexts;
  kind: TreeKind;
  threshold: Threshold;
  minSize: number;
}

export function printProject(project: Project): string {
  const entries = Object.entries({
    format: FORMAT,
    version: VERSION,
    ...project,
    settings: printOptions(project.settings),
  });
  const lines = entries.flatMap(([key, value]) => (value === undefined ? [] : `  "${key}": ${JSON.stringify(value)}`));
  return `{\n${lines.join(',\n')}\n}\n`;
}

/** A check may also throw on a value of the wrong shape. */
type Checks<Parts> = { [Key in keyof Parts]-?: (value: Parts[Key]) => unknown };

const isNumbers = (value: unknown, length: number): boolean =>
  Array.isArray(value) && value.length === length && value.every(Number.isFinite);
const isAmount = (value: unknown): boolean => Number.isFinite(value) && (value as number) >= 0;
const isEnds = (value: ArcEnds[]): boolean => value.every((ends) => isNumbers(ends, 2));
const isTexts = (texts: OptionTexts): unknown =>
  texts.constructor === Object && Object.values(texts).every((text) => typeof text === 'string') && parseOptions(texts);

const CHECKS: Checks<Omit<Project, 'settings'> & { settings: OptionTexts }> = {
  data: ({ name, shape, checksum }) => [name, shape, checksum].every((part) => typeof part === 'string'),
  sample: (id) => id === undefined || typeof id === 'string',
  settings: isTexts,
  names: (names) => names.every(({ leaf, name }) => isAmount(leaf) && typeof name === 'string'),
  selected: isEnds,
  hidden: isEnds,
  isolated: isEnds,
  contours: (contours) => contours.every(({ leaf, value }) => isNumbers([leaf, value], 2)),
  camera: (pose) => !pose || [pose.position, pose.focalPoint, pose.viewUp].every((vector) => isNumbers(vector, 3)),
};

const VERSION_1_CHECKS: Checks<Version1> = {
  reading: isTexts,
  kind: (kind) => TREE_KINDS.includes(kind),
  threshold: (threshold) => {
    const [[unit, amount], ...rest] = Object.entries(threshold);
    return ['persistence', 'percent', 'keep'].includes(unit) && isAmount(amount) && !rest.length;
  },
  minSize: isAmount,
};

function fromVersion1({ reading, kind, threshold, minSize, ...rest }: Version1): object {
  const others = printOptions({ kind, ...thresholdSettings(threshold), minSize: Math.ceil(minSize) });
  return { ...rest, settings: { ...reading, ...others }, names: [] };
}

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
  let saved = checked('not JSON', () => JSON.parse(text));
  const checkParts = (checks: Record<string, (value: never) => unknown>): void => {
    for (const [key, check] of Object.entries(checks)) checked(key, () => check(saved[key] as never));
  };
  checked('format', () => saved.format === FORMAT && Number.isInteger(saved.version));
  if (saved.version > VERSION)
    throw new InputError(name, `a newer Treeline saved this project (version ${saved.version})`, 'Update Treeline');
  if (saved.version < 2) {
    checkParts(VERSION_1_CHECKS);
    saved = fromVersion1(saved);
  }
  checkParts(CHECKS);
  const { data, sample, settings, names, selected, hidden, isolated, contours, camera } = saved;
  return { data, sample, settings: parseOptions(settings), names, selected, hidden, isolated, contours, camera };
}

/** Parts a project file, known by its content or its name, from the data given with it. */
export async function findProject(given: GivenFile[]): Promise<{ project?: Project; files: GivenFile[] }> {
  const files: GivenFile[] = [];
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

const opening = ({ blob }: GivenFile): Promise<string> => blob.slice(0, 256).text();
