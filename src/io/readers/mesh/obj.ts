import { NumberList } from '../../../field/number-list.ts';
import { damaged, quote, type Reader } from '../../reader.ts';
import { readAll } from '../../sources/source.ts';
import { assembleMesh } from './assemble.ts';
import { CellList } from './ids.ts';
import { LineScanner } from './lines.ts';
import { inTurns } from './turns.ts';

/** Wavefront OBJ: its vertices, faces and lines. All objects and groups make one mesh. */
export const read: Reader = async (source, options) => {
  const text = new LineScanner(source.name, await readAll(source));
  const points = new NumberList(Float64Array);
  const [faces, lines] = [new CellList(), new CellList()];

  function readVertex(): void {
    for (let c = 0; c < 3; c++) {
      if (!text.moreOnLine())
        throw damaged(text.file, `vertex ${(points.length - c) / 3 + 1} has only ${c} coordinates`);
      points.push(text.number());
    }
  }

  /** A corner is vertex/texture/normal. Vertices count from 1, or back from the latest. */
  function readCell(cells: CellList, least: number): void {
    let corners = 0;
    for (; text.moreOnLine(); corners++) {
      const corner = text.word();
      const index = Number.parseInt(corner, 10);
      if (!index) throw damaged(text.file, `${quote(corner)} stands where a vertex index should`);
      cells.add(index > 0 ? index - 1 : points.length / 3 + index);
    }
    if (corners < least) throw damaged(text.file, `a face or line has only ${corners} vertices`);
    cells.end();
  }

  function readStatement(): void {
    const keyword = text.word().toLowerCase();
    if (keyword === 'v') readVertex();
    else if (keyword === 'f' || keyword === 'fo') readCell(faces, 2);
    else if (keyword === 'l') readCell(lines, 1);
    // Passing over a spoilt vertex would renumber all those after it.
    else if (/^[vf][^a-z]/.test(keyword)) throw damaged(text.file, `${quote(keyword)} stands where a keyword should`);
    text.skipLine();
  }

  await inTurns(options.signal, () => text.more(), readStatement);
  const blocks = [faces.cells('polygon'), lines.cells('polyline')];
  return assembleMesh(source.name, { points: points.view(), blocks }, options);
};
