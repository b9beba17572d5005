import type { Coordinates } from '../../../field/field.ts';
import { NumberList } from '../../../field/number-list.ts';
import { damaged, type Reader, truncated } from '../../reader.ts';
import { readAll, viewOf } from '../../sources/source.ts';
import { ascii, Scanner } from '../../text.ts';
import { assembleMesh } from './assemble.ts';
import { mergePoints } from './merge.ts';
import { inTurns } from './turns.ts';

const [HEADER, FACET] = [84, 50];

/** Every facet's own corners, and where each facet starts among them. */
interface Facets {
  corners: Coordinates;
  offsets: Uint32Array;
}

/** Binary files may start with "solid" too, but text has no zero byte and does not spell its own size. */
function isText(bytes: Uint8Array): boolean {
  if (bytes.length >= HEADER && bytes.length === HEADER + FACET * viewOf(bytes).getUint32(80, true)) return false;
  return /solid|facet/i.test(ascii(bytes, 0, 1024)) && !bytes.subarray(80, 1024).includes(0);
}

function binaryFacets(file: string, bytes: Uint8Array): Facets {
  if (bytes.length < HEADER) throw truncated(file, 'it ends within its header');
  const view = viewOf(bytes);
  const room = (bytes.length - HEADER) / FACET;
  // Writers that stream their facets leave the count at 0.
  const count = view.getUint32(80, true) || (Number.isInteger(room) ? room : 0);
  if (count > room) throw truncated(file, `it is too short for the ${count} triangles that its header gives`);
  const corners = new Float32Array(9 * count);
  for (let facet = 0; facet < count; facet++)
    for (let i = 0; i < 9; i++) corners[9 * facet + i] = view.getFloat32(HEADER + FACET * facet + 12 + 4 * i, true);
  return { corners, offsets: new Uint32Array(count + 1).map((_, facet) => 3 * facet) };
}

async function textFacets(file: string, bytes: Uint8Array, signal?: AbortSignal): Promise<Facets> {
  const text = new Scanner(file, bytes);
  const [corners, offsets] = [new NumberList(Float64Array), new NumberList(Uint32Array)];
  let [previous, inLoop, ended] = ['', false, false];
  offsets.push(0);
  function readWord(): void {
    const word = text.word().toLowerCase();
    // A solid's name can be any word, so only those within a loop count.
    if (previous === 'outer' && word === 'loop') [inLoop, ended] = [true, false];
    else if (!inLoop) ended ||= /^end(solid|$)/.test(word);
    else if (word === 'vertex') for (let c = 0; c < 3; c++) corners.push(text.number());
    else if (word.startsWith('end')) {
      offsets.push(corners.length / 3);
      inLoop = false;
    } else if (text.more()) throw damaged(file, `facet ${offsets.length} has something other than its vertices`);
    previous = word;
  }
  await inTurns(signal, () => text.more(), readWord);
  if (!ended) throw truncated(file, 'it ends before "endsolid"');
  return { corners: corners.view(), offsets: offsets.view() };
}

/** STL repeats each corner in every facet, so corners at exactly the same position become one vertex. */
export const read: Reader = async (source, options) => {
  const bytes = await readAll(source);
  const { corners, offsets } = isText(bytes)
    ? await textFacets(source.name, bytes, options.signal)
    : binaryFacets(source.name, bytes);
  const ids = new Uint32Array(corners.length / 3).map((_, corner) => corner);
  const { points, blocks } = mergePoints(corners, [{ ids, offsets, shape: () => 'polygon' }]);
  return assembleMesh(source.name, { points, blocks }, options);
};
