import { checkArrayCount } from '../../reader.ts';
import type { DataArray } from '../mesh/arrays.ts';
import type { Decode, LegacyScanner } from './legacy-arrays.ts';

/** A POINT_DATA or CELL_DATA section. */
export interface Section {
  on: DataArray['on'];
  tuples: number;
  arrays: DataArray[];
}

/** The attributes whose header is a name and a type. */
const PLAIN = new Map<string, Pick<DataArray, 'components' | 'auxiliary'>>([
  ['VECTORS', { components: 3 }],
  ['TENSORS', { components: 9 }],
  ['TENSORS6', { components: 6 }],
  ['NORMALS', { components: 3, auxiliary: true }],
  ['GLOBAL_IDS', { components: 1, auxiliary: true }],
  ['PEDIGREE_IDS', { components: 1, auxiliary: true }],
  ['EDGE_FLAGS', { components: 1, auxiliary: true }],
]);

function add(section: Section, array: Omit<DataArray, 'on' | 'load'>, decode: Decode | undefined): void {
  if (decode && array.components > 0) section.arrays.push({ ...array, on: section.on, load: () => decode() });
}

/** Colours are bytes, which text spells as fractions. */
function colours(text: LegacyScanner, tuples: number, components: number): Decode {
  const decode = text.numbers('unsigned_char', tuples, components);
  return text.binary
    ? decode
    : async () => Uint8Array.from((await decode('float64')) as Float64Array, (part) => Math.min(255, 255 * part + 0.5));
}

/** Arrays outside any section, or of another length than theirs, describe the data set as a whole. */
export function readFieldData(text: LegacyScanner, section?: Section): void {
  text.word();
  for (let left = text.count('arrays'); left > 0; left--) {
    if (text.accept('NULL_ARRAY')) continue;
    const [name, components, tuples] = [text.name(), text.count('components'), text.count('tuples')];
    const decode = text.array(text.word(), tuples, components);
    if (tuples === section?.tuples) add(section, { name, components }, decode);
    checkArrayCount(text.file, section?.arrays.length ?? 0);
  }
}

/** Reads the attribute that `keyword` starts into `section`. False if it starts none. */
export function readAttribute(text: LegacyScanner, keyword: string, section: Section): boolean {
  const { tuples } = section;
  const plain = PLAIN.get(keyword);
  if (plain) add(section, { name: text.name(), ...plain }, text.array(text.word(), tuples, plain.components));
  else if (keyword === 'SCALARS') {
    const [name, type, components] = [text.name(), text.word(), text.optionalCount('components') ?? 1];
    if (text.accept('LOOKUP_TABLE')) text.word();
    add(section, { name, components, active: true }, text.array(type, tuples, components));
  } else if (keyword === 'COLOR_SCALARS') {
    const [name, components] = [text.name(), text.count('components')];
    add(section, { name, components, active: true, colour: true }, colours(text, tuples, components));
  } else if (keyword === 'TEXTURE_COORDINATES') {
    const [name, components] = [text.name(), text.count('components')];
    add(section, { name, components, auxiliary: true }, text.array(text.word(), tuples, components));
  } else if (keyword === 'LOOKUP_TABLE') {
    text.word();
    colours(text, text.count('colours'), 4);
  } else return false;
  return true;
}
