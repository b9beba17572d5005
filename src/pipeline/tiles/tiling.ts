// Cuts a grid that is too large for memory into tiles, and gathers those into groups of up to eight, level by level.
// Like the engine's blocks, neighbours share a face of samples, so every edge lies within a tile.
import type { Box, Vec3 } from '../../field/field.ts';
import { countOf } from '../../io/arrays/crop.ts';
import { perAxis } from '../../io/arrays/geometry.ts';

/** A tile, or several. Tiles are numbered so that a group's are consecutive. */
export interface Group {
  /** Names its files. */
  name: string;
  first: number;
  count: number;
  /** The samples that it labels, and those with the faces that it shares with later tiles. */
  owned: Box;
  closed: Box;
  parent?: Group;
  /** Made anew each time, so that no list of all groups is ever held. */
  readonly children: Group[];
}

/** Files hold rows whole, so tiles are this many times as long along x. */
const STRETCH = 4;

/** The sides of tiles that have at most `samples` samples, with their faces and a margin of `reach`. */
export function sidesFor(dims: Vec3, samples: number, reach: Vec3): Vec3 {
  const along = [1, 1, 1];
  const side = (axis: number): number => Math.ceil(dims[axis] / along[axis]);
  const length = (axis: number): number => side(axis) / (axis === 0 ? STRETCH : 1);
  while (countOf(perAxis((axis) => Math.min(dims[axis], side(axis) + 1 + 2 * reach[axis]))) > samples) {
    const longest = [2, 1, 0].filter((axis) => side(axis) > 1).sort((a, b) => length(b) - length(a))[0];
    if (longest === undefined) break;
    along[longest] += Math.ceil(along[longest] / 16);
  }
  return perAxis(side);
}

/** A box with so many more samples before and after it, as far as the grid has them. */
export function widen({ start, dims }: Box, whole: Vec3, before: Vec3, after: Vec3): Box {
  const first = perAxis((axis) => Math.max(0, start[axis] - before[axis]));
  return {
    start: first,
    dims: perAxis((axis) => Math.min(whole[axis], start[axis] + dims[axis] + after[axis]) - first[axis]),
  };
}

/** The group of all tiles. Each group is halved along its `cuts` longest axes, until it has up to `atOnce` tiles. */
export function groupTiles(whole: Vec3, sides: Vec3, cuts: number, atOnce = 1): Group {
  function group(from: Vec3, counts: Vec3, first: number, parent?: Group): Group {
    const start = perAxis((axis) => from[axis] * sides[axis]);
    const owned = { start, dims: perAxis((axis) => Math.min(counts[axis] * sides[axis], whole[axis] - start[axis])) };
    const count = countOf(counts);
    const closed = widen(owned, whole, [0, 0, 0], [1, 1, 1]);
    const longest = [2, 1, 0].filter((axis) => counts[axis] > 1).sort((a, b) => owned.dims[b] - owned.dims[a]);
    const half = perAxis((axis) => Math.ceil(counts[axis] / (longest.slice(0, cuts).includes(axis) ? 2 : 1)));
    return {
      name: `${first}+${count}`,
      first,
      count,
      owned,
      closed,
      parent,
      get children() {
        if (count === 1) return [];
        if (count <= atOnce)
          return Array.from(boxesOf(counts, [1, 1, 1]), ({ start: at }, i) =>
            group(
              perAxis((axis) => from[axis] + at[axis]),
              [1, 1, 1],
              first + i,
              this,
            ),
          );
        const children: Group[] = [];
        for (let corner = 0, next = first; corner < 8; corner++) {
          const size = perAxis((axis) => ((corner >> axis) & 1 ? counts[axis] - half[axis] : half[axis]));
          if (countOf(size) === 0) continue;
          const at = perAxis((axis) => from[axis] + ((corner >> axis) & 1) * half[axis]);
          children.push(group(at, size, next, this));
          next += countOf(size);
        }
        return children;
      },
    };
  }
  const counts = perAxis((axis) => Math.ceil(whole[axis] / sides[axis]));
  return group([0, 0, 0], counts, 0);
}

/** The groups from `top` down whose tiles are all from `first` up to `end`, children before their parent. */
export function* groupsUnder(top: Group, first = 0, end = Infinity): Generator<Group> {
  if (top.first >= end || top.first + top.count <= first) return;
  for (const child of top.children) yield* groupsUnder(child, first, end);
  if (top.first >= first && top.first + top.count <= end) yield top;
}

export const isTile = ({ count }: Group): boolean => count === 1;

/** The samples of the tiles before number `end`. */
export function samplesBefore(top: Group, end: number): number {
  if (top.first + top.count <= end) return countOf(top.owned.dims);
  return top.first >= end ? 0 : top.children.reduce((sum, child) => sum + samplesBefore(child, end), 0);
}

/** The most samples on shared faces that one merge takes in. Groups of one shape are looked at once. */
export function largestMerge(top: Group, known = new Map<string, number>()): number {
  const shape = `${top.owned.dims} ${top.closed.dims} ${top.owned.start.map(Math.sign)}`;
  if (!known.has(shape)) {
    const { children } = top;
    const area = children.reduce((sum, child) => sum + sharedArea(child), 0);
    known.set(shape, Math.max(area, ...children.map((child) => largestMerge(child, known))));
  }
  return known.get(shape) as number;
}

/** The faces that a group shares with others: an axis, and the index along it in the whole grid. */
export function sharedFaces({ owned, closed }: Group): { axis: number; at: number }[] {
  return [0, 1, 2].flatMap((axis) => [
    ...(owned.start[axis] > 0 ? [{ axis, at: owned.start[axis] }] : []),
    ...(closed.dims[axis] > owned.dims[axis] ? [{ axis, at: owned.start[axis] + owned.dims[axis] }] : []),
  ]);
}

export const sharedArea = (group: Group): number =>
  sharedFaces(group).reduce((sum, { axis }) => sum + countOf(group.closed.dims) / group.closed.dims[axis], 0);

/** Tells whether a vertex of the whole grid lies on one of a group's shared faces. */
export function faceTest(group: Group, whole: Vec3): (id: number) => boolean {
  const strides = [1, whole[0], whole[0] * whole[1]];
  const faces = sharedFaces(group);
  return (id) => faces.some(({ axis, at }) => Math.floor(id / strides[axis]) % whole[axis] === at);
}

/** From a box's own vertices to the whole grid's ids, which can pass 2³¹. Both rise together. */
export function idInBox({ start, dims }: Box, whole: Vec3, vertex: number): number {
  const row = Math.floor(vertex / dims[0]);
  const z = Math.floor(row / dims[1]);
  return start[0] + vertex - row * dims[0] + whole[0] * (start[1] + row - z * dims[1] + whole[1] * (start[2] + z));
}

/** A sample's index in a box that holds it. */
export const indexIn = ({ start, dims }: Box, x: number, y: number, z: number): number =>
  x - start[0] + dims[0] * (y - start[1] + dims[1] * (z - start[2]));

/** Visits the rows of `part`, with the index at which each starts in a box that holds it. */
export function forEachRow(part: Box, box: Box, visit: (start: number, length: number) => void): void {
  for (let z = part.start[2]; z < part.start[2] + part.dims[2]; z++)
    for (let y = part.start[1]; y < part.start[1] + part.dims[1]; y++)
      visit(indexIn(box, part.start[0], y, z), part.dims[0]);
}

export function overlap(a: Box, b: Box): Box {
  const start = perAxis((axis) => Math.max(a.start[axis], b.start[axis]));
  const end = (box: Box, axis: number): number => box.start[axis] + box.dims[axis];
  return { start, dims: perAxis((axis) => Math.min(end(a, axis), end(b, axis)) - start[axis]) };
}

/** Boxes of these sides that fill a grid, in the order of its ids. */
export function* boxesOf(whole: Vec3, sides: Vec3, within: Box = { start: [0, 0, 0], dims: whole }): Generator<Box> {
  const first = perAxis((axis) => within.start[axis] - (within.start[axis] % sides[axis]));
  const end = perAxis((axis) => within.start[axis] + within.dims[axis]);
  for (let z = first[2]; z < end[2]; z += sides[2])
    for (let y = first[1]; y < end[1]; y += sides[1])
      for (let x = first[0]; x < end[0]; x += sides[0])
        yield overlap({ start: [x, y, z], dims: sides }, { start: [0, 0, 0], dims: whole });
}

/** The sides of the largest boxes of at most so many samples that are each one run of ids. */
export function runSides([nx, ny, nz]: Vec3, samples: number): Vec3 {
  const most = (size: number, unit: number): number => Math.min(size, Math.max(1, Math.floor(samples / unit)));
  return [most(nx, 1), most(ny, nx), most(nz, nx * ny)];
}
