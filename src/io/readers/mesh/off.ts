import { damaged, type Reader, truncated, unsupported } from '../../reader.ts';
import { readAll, viewOf } from '../../sources/source.ts';
import { ascii } from '../../text.ts';
import { assembleMesh } from './assemble.ts';
import { checkCount, SURPLUS_NOTE } from './counts.ts';
import { CellList } from './ids.ts';
import { LineScanner } from './lines.ts';
import { inTurns } from './turns.ts';

/** The prefixes announce texture coordinates, colours, normals, a weight, and a number of dimensions. */
const KEYWORD = /^(ST)?(C)?(N)?(C)?(4)?(n)?OFF([ \t]+BINARY)?/i;

/** The numbers after the keyword, as text or as big-endian words. */
interface Body {
  integer(): number;
  real(): number;
  /** Throws unless there is room for so many vertices and faces. */
  begin(vertices: number, faces: number): void;
  endVertex(): void;
  endFace(): void;
}

function textBody(text: LineScanner, extras: number): Body {
  let lineEach = true;
  return {
    integer: () => text.number(),
    real: () => text.number(),
    // Plain vertices may share a line. Where they do not, colours may follow that the keyword does not announce.
    begin(vertices, faces) {
      text.expect(2 * vertices + faces);
      const ahead = new LineScanner(text.file, text.bytes, text.at);
      let lines = 0;
      for (; ahead.more(); ahead.skipLine()) lines++;
      lineEach = extras > 0 || lines >= vertices + faces;
    },
    endVertex: () => lineEach && text.skipLine(),
    endFace: () => text.skipLine(),
  };
}

function binaryBody(text: LineScanner, extras: number): Body {
  text.line();
  const view = viewOf(text.bytes);
  const expect = (count: number): void => {
    if (text.at + 4 * count > view.byteLength) throw truncated(text.file, 'it ends before its last face');
  };
  const take = (count: number): number => {
    expect(count);
    text.at += 4 * count;
    return text.at - 4 * count;
  };
  return {
    integer: () => view.getInt32(take(1)),
    real: () => view.getFloat32(take(1)),
    begin: (vertices, faces) => expect(2 * vertices + faces),
    endVertex: () => take(extras),
    endFace: () => take(view.getUint32(take(1))),
  };
}

/** Geomview's Object File Format. Its keyword is optional, and some writers leave no space after it. */
export const read: Reader = async (source, options) => {
  const file = source.name;
  const text = new LineScanner(file, await readAll(source));
  text.more();
  const [keyword = '', texture, colour, letterN, lateColour, weighted, secondN, binary] =
    KEYWORD.exec(ascii(text.bytes, text.at, text.at + 64)) ?? [];
  text.at += keyword.length;
  // In "nOFF" alone, only its case tells the letter from that for normals.
  const hasDimension = secondN !== undefined || /^n(OFF)/.test(keyword);
  const hasNormals = letterN !== undefined && (secondN !== undefined || !hasDimension);
  const extras = (texture ? 2 : 0) + (colour || lateColour ? 4 : 0) + (hasNormals ? 3 : 0);
  const body = (binary ? binaryBody : textBody)(text, extras);

  const dimension = hasDimension ? body.integer() : 3;
  if (dimension !== 2 && dimension !== 3)
    throw unsupported(file, `OFF in ${dimension} dimensions`, 'Save it in two or three');
  const [vertices, faces] = ['vertices', 'faces'].map((what) => checkCount(file, body.integer(), what));
  if (binary || text.moreOnLine()) body.integer();
  body.begin(vertices, faces);

  const points = new Float64Array(3 * vertices);
  function readVertex(vertex: number): void {
    const at = 3 * vertex;
    for (let c = 0; c < dimension; c++) points[at + c] = body.real();
    const weight = weighted ? body.real() : 1;
    for (let c = 0; c < dimension; c++) points[at + c] /= weight;
    body.endVertex();
  }
  const cells = new CellList();
  function readFace(face: number): void {
    const corners = body.integer();
    if (!(Number.isInteger(corners) && corners > 0))
      throw damaged(file, `face ${face} has ${corners} vertices, so a count in its header may be wrong`);
    for (let corner = 0; corner < corners; corner++) cells.add(body.integer());
    cells.end();
    body.endFace();
  }
  await inTurns(options.signal, (vertex) => vertex < vertices, readVertex);
  await inTurns(options.signal, (face) => face < faces, readFace);
  return assembleMesh(
    file,
    { points, blocks: [cells.cells('polygon')], notes: text.more() ? [SURPLUS_NOTE] : [] },
    options,
  );
};
