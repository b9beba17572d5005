// A project: what a person has done with a field, without the field. docs/reference.md gives the file's format.
import type { Edit } from '../features/edits.ts';
import { InputError } from '../field/errors.ts';
import type { Vec3 } from '../field/field.ts';
import { type Threshold, TREE_KINDS, type TreeKind } from '../field/tree.ts';
import type { Table } from '../io/writers/table.ts';
import type { Fingerprint } from './fingerprint.ts';
import type { SeriesSettings } from './options/series.ts';
import { thresholdSettings } from './options/simplifying.ts';
import type { Result } from './segmentation.ts';
import { type OptionTexts, parseOptions, printOptions, type Settings, settingsFor } from './settings.ts';

export const PROJECT_FORMAT = 'treeline-project';
const VERSION = 3;
export const PROJECT_EXTENSION = '.treeline.json';

/** A feature, or with `ends` the stretch of its branch between a lower and an upper vertex. Old files give only those. */
export interface FeaturePart {
  feature?: number;
  ends?: [number, number];
}

/** What was done to one tree's features. Each is named by its extremum's vertex, and need not be there at present. */
export interface Marks {
  names: readonly { feature: number; name: string }[];
  /** Places in the palette, for those whose colour does not follow from their rank. */
  colours: readonly { feature: number; hue: number }[];
  selected: readonly FeaturePart[];
  hidden: readonly FeaturePart[];
  isolated: readonly FeaturePart[];
  contours: readonly { id: number; feature: number; value: number }[];
  edits: readonly Edit[];
}

export const NO_MARKS: Marks = {
  names: [],
  colours: [],
  selected: [],
  hidden: [],
  isolated: [],
  contours: [],
  edits: [],
};

/** Which of the threshold and the minimum size the page chose, and may choose again. */
const SUGGESTIONS = ['both', 'size', 'neither'] as const;
export type Suggested = (typeof SUGGESTIONS)[number];

/** The work on one kind of tree of one field. */
export interface Sheet {
  /** Of the field as it was read. */
  data: Fingerprint;
  settings: Settings;
  suggested: Suggested;
  marks: Marks;
}

/** The sheet in use, and those of the input's other kinds of tree, frames and arrays. */
export interface Project extends Sheet {
  others: readonly Sheet[];
  /** The built-in sample that it is of. */
  sample?: string;
  /** The frames that the page steps through, and how it tracks them. The sheets are of one frame each. */
  series?: SeriesSettings;
  camera?: { position: Vec3; focalPoint: Vec3; viewUp: Vec3 };
}

/** The table of `--features`. Where any feature has a name, the names are its last column. */
export async function namedTable(result: Result, names: Marks['names']): Promise<Table> {
  const table = await result.table();
  if (!names.length) return table;
  const { features, simplified } = await result.segments();
  const byVertex = new Map(names.map(({ feature, name }) => [feature, name]));
  const extrema = new Set(features.extremum);
  // A name may have been given to a feature's leaf, which a minimum size can part from its extremum.
  const name = (row: number): string => {
    // Block by block, only the table has the grid's own ids.
    const extremum = Number(table.columns.extremum(row));
    const leaf = simplified.branches.leaf[features.branch[row]];
    const isOwn =
      extremum === features.extremum[row] && features.rowOf[features.branch[row]] === row && !extrema.has(leaf);
    return byVertex.get(extremum) ?? (isOwn ? byVertex.get(leaf) : undefined) ?? '';
  };
  return { rows: table.rows, columns: { ...table.columns, name } };
}

const printSheet = ({ data, settings, suggested, marks }: Sheet): object => ({
  data,
  settings: printOptions(settings),
  suggested,
  ...marks,
});

export function printProject(project: Project): string {
  const { sample, camera, others } = project;
  const texts = printOptions(project.series ?? {});
  const series = Object.keys(texts).length > 0 ? texts : undefined;
  const whole = { format: PROJECT_FORMAT, version: VERSION, sample, ...printSheet(project), series, camera };
  const lines = Object.entries({ ...whole, others: others.map(printSheet) }).flatMap(([key, value]) =>
    value === undefined ? [] : `  "${key}": ${JSON.stringify(value)}`,
  );
  return `{\n${lines.join(',\n')}\n}\n`;
}

/** A check may also throw on a value of the wrong shape. */
type Checks<Parts> = { [Key in keyof Parts]-?: (value: Parts[Key]) => unknown };

const isNumbers = (value: unknown, length: number): boolean =>
  Array.isArray(value) && value.length === length && value.every(Number.isFinite);
const isAmount = (value: unknown): boolean => Number.isFinite(value) && (value as number) >= 0;
const isWhole = (value: unknown): boolean => Number.isSafeInteger(value) && isAmount(value);
const isTexts = (texts: OptionTexts): unknown =>
  texts.constructor === Object && Object.values(texts).every((text) => typeof text === 'string') && parseOptions(texts);
const isParts = (parts: readonly FeaturePart[]): boolean =>
  parts.every(({ feature, ends }) => (ends ? isNumbers(ends, 2) && isWhole(feature ?? 0) : isWhole(feature)));

function isEdit(edit: Edit): boolean {
  if ('drop' in edit) return isWhole(edit.drop);
  return 'join' in edit ? edit.join.every(isWhole) : isWhole(edit.split) && edit.points.every(isWhole);
}

type SavedSheet = Marks & Pick<Sheet, 'data' | 'suggested'> & { settings: OptionTexts };

const SHEET_CHECKS: Checks<SavedSheet> = {
  data: ({ name, shape, checksum }) => [name, shape, checksum].every((part) => typeof part === 'string'),
  settings: isTexts,
  suggested: (which) => SUGGESTIONS.includes(which),
  names: (names) => names.every(({ feature, name }) => isWhole(feature) && typeof name === 'string'),
  colours: (colours) => colours.every(({ feature, hue }) => isWhole(feature) && isWhole(hue)),
  selected: isParts,
  hidden: isParts,
  isolated: isParts,
  contours: (all) => all.every(({ id, feature, value }) => isWhole(id) && isWhole(feature) && Number.isFinite(value)),
  edits: (edits) => edits.every(isEdit),
};

const CHECKS: Checks<SavedSheet & Pick<Project, 'sample' | 'camera'> & { others: SavedSheet[]; series?: OptionTexts }> =
  {
    ...SHEET_CHECKS,
    series: (texts) => texts === undefined || isTexts(texts),
    sample: (id) => id === undefined || typeof id === 'string',
    camera: (pose) => !pose || [pose.position, pose.focalPoint, pose.viewUp].every((vector) => isNumbers(vector, 3)),
    others: (others) =>
      others.every((sheet) => Object.entries(SHEET_CHECKS).every(([key, check]) => check(sheet[key as never]))),
  };

/** What version 1 has in place of `settings` and `names`. */
interface Version1 {
  reading: OptionTexts;
  kind: TreeKind;
  threshold: Threshold;
  minSize: number;
}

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

const fromEnds = (all: [number, number][]): FeaturePart[] => all.map((ends) => ({ ends }));

/** Each part that version 2 lacks or spells otherwise, from what it has under that name. */
const FROM_VERSION_2: Record<string, (value: never) => unknown> = {
  suggested: () => 'neither',
  names: (names: { leaf: number; name: string }[]) => names.map(({ leaf, name }) => ({ feature: leaf, name })),
  colours: () => [],
  selected: fromEnds,
  hidden: fromEnds,
  isolated: fromEnds,
  contours: (all: { leaf: number; value: number }[]) =>
    all.map(({ leaf, value }, i) => ({ id: i + 1, feature: leaf, value })),
  edits: () => [],
  others: () => [],
};

function sheetOf({ data, settings, suggested, ...rest }: SavedSheet): Sheet {
  const { names, colours, selected, hidden, isolated, contours, edits } = rest;
  const marks = { names, colours, selected, hidden, isolated, contours, edits };
  return { data, settings: parseOptions(settings), suggested, marks };
}

/** `name` is the file's. */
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
  let saved = checked('not JSON', () => JSON.parse(text.replace(/^\ufeff/, '')));
  const checkParts = (checks: Record<string, (value: never) => unknown>): void => {
    for (const [key, check] of Object.entries(checks)) checked(key, () => check(saved[key] as never));
  };
  checked('format', () => saved.format === PROJECT_FORMAT && Number.isInteger(saved.version));
  if (saved.version > VERSION)
    throw new InputError(name, `a newer Treeline saved this project (version ${saved.version})`, 'Update Treeline');
  if (saved.version < 2) {
    checkParts(VERSION_1_CHECKS);
    saved = fromVersion1(saved);
  }
  if (saved.version < 3)
    for (const [key, convert] of Object.entries(FROM_VERSION_2))
      saved[key] = checked(key, () => convert(saved[key] as never));
  checkParts(CHECKS);
  const series = saved.series && { series: settingsFor(parseOptions(saved.series), 'series') };
  return {
    ...sheetOf(saved),
    others: saved.others.map(sheetOf),
    sample: saved.sample,
    camera: saved.camera,
    ...series,
  };
}
