import { InputError } from '../../../field/errors.ts';
import { damaged, quote, truncated } from '../../reader.ts';
import { concatenate, readAll, sliceSource } from '../../sources/source.ts';
import { ascii, decodeText, Scanner } from '../../text.ts';
import type { Source } from '../../types.ts';
import { attributesIn } from '../../xml-tags.ts';

/** The names of elements and attributes are in lower case. */
export interface XmlElement {
  tag: string;
  attributes: Map<string, string>;
  children: XmlElement[];
  /** The runs of text between its children, but for blank ones. */
  runs: Uint8Array[];
}

export interface XmlDocument {
  root: XmlElement;
  /** The rest of the file, from the first byte of the appended data. */
  appended?: Source;
}

const [OPEN, CLOSE, SPACE, UNDERSCORE, ...QUOTES] = [...'<> _"\''].map((c) => c.charCodeAt(0));
/** VTK itself nests 8 deep, and writes some ten tags for each piece. */
const [MOST_DEPTH, MOST_TAGS, LONGEST_TAG] = [64, 2 ** 17, 2 ** 20];
/** A file with appended data has less XML than this, unless it has thousands of arrays. */
const LIKELY_HEAD = 2 ** 20;

export const childrenOf = (element: XmlElement | undefined, tag: string): XmlElement[] =>
  element?.children.filter((child) => child.tag === tag.toLowerCase()) ?? [];

export const childOf = (element: XmlElement | undefined, tag: string): XmlElement | undefined =>
  childrenOf(element, tag)[0];

export const attribute = (element: XmlElement | undefined, name: string): string | undefined =>
  element?.attributes.get(name.toLowerCase());

export const numbersIn = (element: XmlElement, name: string): number[] =>
  attribute(element, name)
    ?.match(/[^\s,]+/g)
    ?.map(Number) ?? [];

export const textOf = ({ runs }: XmlElement): Uint8Array => concatenate(runs);

const parseTag = (inside: string): XmlElement => ({
  tag: inside.split(/[\s/]/, 1)[0].toLowerCase(),
  attributes: attributesIn(inside),
  children: [],
  runs: [],
});

const tooMuch = (file: string, what: string): InputError =>
  new InputError(file, `its XML has ${what}, which is the limit`, 'Save it again from VTK or ParaView, as one piece');

/** The ">" that ends the tag or comment at `start`, or -1. */
function tagEnd(bytes: Uint8Array, start: number): number {
  if (ascii(bytes, start, start + 4) === '<!--') {
    let end = bytes.indexOf(CLOSE, start + 6);
    while (end >= 0 && ascii(bytes, end - 2, end) !== '--') end = bytes.indexOf(CLOSE, end + 1);
    return end;
  }
  for (let at = start; at < bytes.length; at++) {
    if (bytes[at] === CLOSE) return at;
    if (QUOTES.includes(bytes[at])) at = bytes.indexOf(bytes[at], at + 1);
    if (at < 0) break;
  }
  return -1;
}

/**
 * Parses up to the end of the root, or up to its appended data; undefined if the bytes end first.
 * No XML parser will do: appended data are not XML, and inline data can be longer than a string may be.
 */
function parse(source: Source, bytes: Uint8Array): XmlDocument | undefined {
  const open: XmlElement[] = [];
  for (let at = 0, tags = 0; ; tags++) {
    if (tags > MOST_TAGS) throw tooMuch(source.name, `more tags than ${MOST_TAGS}`);
    const start = bytes.indexOf(OPEN, at);
    const end = start < 0 ? -1 : tagEnd(bytes, start);
    if (end < 0) return undefined;
    const run = bytes.subarray(at, start);
    if (run.some((byte) => byte > SPACE)) open.at(-1)?.runs.push(run);
    at = end + 1;

    if (/[?!]/.test(ascii(bytes, start + 1, start + 2))) continue;
    if (end - start > LONGEST_TAG) throw tooMuch(source.name, `a tag of more bytes than ${LONGEST_TAG}`);
    const inside = decodeText(bytes.subarray(start + 1, end));
    if (inside.startsWith('/')) {
      const closed = open.pop();
      if (closed?.tag !== inside.slice(1).trim().toLowerCase()) {
        throw damaged(source.name, `its XML has ${quote(`<${inside}>`)} out of place`);
      }
      if (open.length === 0) return { root: closed };
      continue;
    }
    const element = parseTag(inside);
    open.at(-1)?.children.push(element);
    if (inside.endsWith('/')) continue;
    if (open.push(element) > MOST_DEPTH) throw tooMuch(source.name, `elements nested deeper than ${MOST_DEPTH}`);
    if (element.tag !== 'appendeddata') continue;
    const rest = new Scanner(source.name, bytes, at);
    if (!rest.more()) return undefined;
    return { root: open[0], appended: sliceSource(source, rest.at + Number(bytes[rest.at] === UNDERSCORE)) };
  }
}

export async function readDocument(source: Source): Promise<XmlDocument> {
  const document = parse(source, await source.read(0, LIKELY_HEAD)) ?? parse(source, await readAll(source));
  if (!document) throw truncated(source.name, 'its XML ends early');
  return document;
}
