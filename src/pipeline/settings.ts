// Every option, and its spellings: as a value, as text, as a flag and in an address.
import { BUILDING, type BuildSettings } from './options/building.ts';
import type { Option } from './options/option.ts';
import { PREPARING, type PrepareSettings } from './options/preparing.ts';
import { READING, type ReadSettings } from './options/reading.ts';
import { SERIES, type SeriesSettings } from './options/series.ts';
import { MEASURING, type MeasureSettings, SIMPLIFYING, type SimplifySettings } from './options/simplifying.ts';

interface StepSettings {
  read: ReadSettings;
  prepare: PrepareSettings;
  build: BuildSettings;
  simplify: SimplifySettings;
  measure: MeasureSettings;
  series: SeriesSettings;
}

export type Step = keyof StepSettings;
export type Settings = ReadSettings &
  PrepareSettings &
  BuildSettings &
  SimplifySettings &
  MeasureSettings &
  SeriesSettings;

/** Settings as they are typed: in forms and in project files. */
export type OptionTexts = Partial<Record<keyof Settings, string>>;

const DECLARED = {
  read: READING,
  prepare: PREPARING,
  build: BUILDING,
  simplify: SIMPLIFYING,
  measure: MEASURING,
  series: SERIES,
};

/** In the order in which they run. */
export const STEPS = Object.keys(DECLARED) as Step[];

export interface NamedOption extends Option<unknown> {
  name: keyof Settings;
  /** Its name in the command, after the dashes, and in the page's address. */
  flag: string;
  /** The first step that a change to it affects. */
  step: Step;
}

const OPTIONS = STEPS.flatMap((step) =>
  Object.entries(DECLARED[step]).map(([name, option]): NamedOption => {
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    return { ...option, name, flag, step };
  }),
);

/** The options of these steps, or of all. */
export const optionsOf = (...steps: Step[]): NamedOption[] =>
  OPTIONS.filter(({ step }) => steps.length === 0 || steps.includes(step));

/** One step's share of the settings. */
export const settingsFor = <Name extends Step>(settings: Settings, step: Name): StepSettings[Name] =>
  Object.fromEntries(optionsOf(step).flatMap(({ name }) => (name in settings ? [[name, settings[name]]] : [])));

/** The same without the settings of these steps. */
export function without<Given extends Settings>(settings: Given, ...steps: Step[]): Given {
  const rest = { ...settings };
  for (const { name } of optionsOf(...steps)) delete rest[name];
  return rest;
}

/** The same without the settings that change no result. */
export function shaping<Given extends Settings>(settings: Given): Given {
  const rest = { ...settings };
  for (const { name, incidental } of OPTIONS) if (incidental) delete rest[name];
  return rest;
}

function naming<T>(flag: string, convert: () => T): T {
  try {
    return convert();
  } catch (error) {
    throw new RangeError(
      `${flag}: ${error instanceof TypeError ? 'the value is of the wrong kind' : (error as Error).message}.`,
    );
  }
}

/** An empty text gives undefined, which unsets an earlier setting. Unknown names are left out. */
export function parseOptions(texts: OptionTexts): Settings {
  const entries = OPTIONS.filter(({ name }) => name in texts).map(({ name, flag, parse }) => {
    const text = texts[name];
    return [name, text ? naming(flag, () => parse(text)) : undefined];
  });
  return Object.fromEntries(entries);
}

/** The settings of these steps, or of all, that are not as usual. */
export function printOptions(settings: Settings, ...steps: Step[]): OptionTexts {
  const entries = optionsOf(...steps).flatMap(({ name, flag, usual, print = String }) => {
    const value = settings[name];
    const text = value === undefined || value === usual ? '' : naming(flag, () => print(value));
    return text ? [[name, text]] : [];
  });
  return Object.fromEntries(entries);
}

/** Whether these steps, or all, are asked to do the same. */
export const sameSettings = (a: Settings, b: Settings, ...steps: Step[]): boolean =>
  JSON.stringify(printOptions(a, ...steps)) === JSON.stringify(printOptions(b, ...steps));

/** The settings in the page's address. A switch needs no value. */
export function parseAddress(query: URLSearchParams): Settings {
  const texts = OPTIONS.flatMap(({ name, flag, argument, repeats }) => {
    const text = repeats ? query.getAll(flag).filter(Boolean).join('\n') : query.getAll(flag).at(-1);
    return text || (text === '' && !argument) ? [[name, text || 'true']] : [];
  });
  return parseOptions(Object.fromEntries(texts));
}

/** The `treeline tree` command, for a POSIX shell, that gives the same results. `outputs` maps each to its file. */
export function commandLine(inputs: string[], settings: Settings, outputs: Record<string, string> = {}): string {
  const texts = printOptions(settings);
  const flags = OPTIONS.flatMap(({ name, flag, argument, incidental, repeats }) => {
    const text = texts[name];
    if (text === undefined || incidental) return [];
    return (repeats ? text.split('\n') : [text]).flatMap((each) => (argument ? [`--${flag}`, each] : [`--${flag}`]));
  });
  const files = inputs.map((input) => (input.startsWith('-') ? `./${input}` : input));
  const written = Object.entries(outputs).flatMap(([output, file]) => [`--${output}`, file]);
  return ['treeline', 'tree', ...files, ...flags, ...written].map(shellWord).join(' ');
}

const shellWord = (word: string): string =>
  /^[\p{L}\p{N}_%+,./:@-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
