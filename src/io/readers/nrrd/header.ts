import type { SampleType } from '../../../field/samples.ts';
import { damaged, quote } from '../../reader.ts';
import { Scanner } from '../../text.ts';

export interface NrrdText {
  /** By name in lower case without spaces, since "byte skip" and "byteskip" are the same field. */
  fields: Map<string, string>;
  /** The lines after "data file: LIST". */
  list: string[];
  /** The first byte after the blank line that ends the header. */
  end: number;
}

const FIELD =
  /^(type|dimension|sizes|encoding|endian|content|number|(old ?)?m(in|ax)|block ?size|data ?file|(line|byte) ?skip|sample ?units|space( ?(dimension|units|origin|directions))?|measurement ?frame|spacings|thicknesses|axis ?m(in|ax)s|center(ing)?s|labels|units|kinds)\s*:(?!=)\s*(.*)$/i;

const isAside = (line: string): boolean => line.startsWith('#') || line.includes(':=');

/** A blank line ends a header, unless it is one that an editor left among the fields. */
function skipToField(scanner: Scanner): boolean {
  const ahead = new Scanner(scanner.file, scanner.bytes.subarray(scanner.at, scanner.at + 4096));
  for (let start = 0, line = ahead.line(); line !== undefined; start = ahead.at, line = ahead.line()) {
    if (FIELD.test(line)) {
      scanner.at += start;
      return true;
    }
    if (line !== '' && !isAside(line)) break;
  }
  return false;
}

export function parseHeader(file: string, bytes: Uint8Array): NrrdText {
  const scanner = new Scanner(file, bytes);
  scanner.more();
  scanner.line();
  const fields = new Map<string, string>();
  const list: string[] = [];
  for (let line = scanner.line(); line !== undefined; line = scanner.line()) {
    if (/^LIST\b/.test(fields.get('datafile') ?? '')) {
      if (line) list.push(line);
    } else if (line === '') {
      if (!skipToField(scanner)) break;
    } else {
      const match = FIELD.exec(line);
      if (match) fields.set(match[1].toLowerCase().replace(' ', ''), match[match.length - 1]);
      else if (!isAside(line) && !line.includes(':'))
        throw damaged(file, `${quote(line)} is not a line of a NRRD header`);
    }
  }
  return { fields, list, end: scanner.at };
}

const TYPES: [SampleType, RegExp][] = [
  ['int8', /^(signed char|char|int8(_t)?)$/],
  ['uint8', /^(u(nsigned )?char|uint8(_t)?)$/],
  ['int16', /^((signed )?short( int)?|int16(_t)?)$/],
  ['uint16', /^(u(nsigned )?short( int)?|uint16(_t)?)$/],
  ['int32', /^((signed )?int|int32(_t)?)$/],
  ['uint32', /^(u(nsigned )?int|uint32(_t)?)$/],
  ['int64', /^((signed )?long ?long( int)?|int64(_t)?)$/],
  ['uint64', /^(u(nsigned )?long ?long( int)?|uint64(_t)?)$/],
  ['float32', /^float(32)?$/],
  ['float64', /^(double|float64)$/],
];

export const nrrdType = (name: string): SampleType | undefined =>
  TYPES.find(([, pattern]) => pattern.test(name.toLowerCase().replace(/\s+/g, ' ')))?.[0];
