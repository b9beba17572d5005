/** The ways that tracks take, as they are drawn over the 3D picture and the slices. */
import { type Field, gridIndex, isPeriodic } from '../field/field.ts';
import { triple } from '../field/vectors.ts';
import type { Pen } from './canvas.ts';

export interface TrackPath {
  /** Vertices, up to the frame on screen and from it on. Each list is one stroke. */
  past: number[][];
  future: number[][];
  colour: string;
  isSelected: boolean;
}

/** Where the shortest way between two vertices leaves a grid that wraps, a stroke ends and the next begins opposite. */
export function strokesThrough(field: Field, vertices: readonly number[], spansGlobe = false): number[][] {
  if (field.kind === 'mesh' || vertices.length === 0) return [[...vertices]];
  const { dims } = field;
  const wraps = triple((axis) => Number(isPeriodic(field, axis) || (spansGlobe && axis === 0)));
  const vertexAt = (at: (axis: number) => number): number => {
    const [x, y, z] = triple((axis) => (Math.round(at(axis)) + dims[axis]) % dims[axis]);
    return x + dims[0] * (y + dims[1] * z);
  };
  const strokes = [[vertices[0]]];
  for (let i = 1; i < vertices.length; i++) {
    const [from, to] = [gridIndex(dims, vertices[i - 1]), gridIndex(dims, vertices[i])];
    const turns = triple((a) => (wraps[a] && Math.abs(to[a] - from[a]) > dims[a] / 2 ? Math.sign(from[a] - to[a]) : 0));
    const way = triple((a) => to[a] + turns[a] * dims[a] - from[a]);
    // How much of the way lies before each edge that it crosses.
    const shares = [0, 1, 2].flatMap((a) => (turns[a] ? ((turns[a] > 0 ? dims[a] : 0) - 0.5 - from[a]) / way[a] : []));
    for (const share of new Set(shares.sort((a, b) => a - b))) {
      const [leaving, entering] = [-1e-6, 1e-6].map((nudge) => vertexAt((a) => from[a] + (share + nudge) * way[a]));
      strokes[strokes.length - 1].push(leaving);
      strokes.push([entering]);
    }
    strokes[strokes.length - 1].push(vertices[i]);
  }
  return strokes;
}

/** `pixelOf` gives nothing for a vertex that is not in view. What is still to come is dashed. */
export function drawPaths(
  pen: Pen,
  paths: readonly TrackPath[],
  pixelOf: (vertex: number) => readonly number[] | undefined,
): void {
  pen.save();
  Object.assign(pen, { lineCap: 'round', lineJoin: 'round', globalAlpha: 1 });
  for (const { past, future, colour, isSelected } of paths)
    for (const strokes of [future, past]) {
      const line = new Path2D();
      for (const stroke of strokes) {
        let isDown = false;
        for (const pixel of stroke.map(pixelOf)) {
          if (pixel) line[isDown ? 'lineTo' : 'moveTo'](pixel[0], pixel[1]);
          isDown = Boolean(pixel);
        }
      }
      const lineWidth = isSelected ? 3 : 1.5;
      pen.setLineDash(strokes === future ? [2, 7] : []);
      Object.assign(pen, { strokeStyle: isSelected ? '#fff' : '#000b', lineWidth: lineWidth + 2 }).stroke(line);
      Object.assign(pen, { strokeStyle: colour, lineWidth }).stroke(line);
    }
  pen.restore();
}
