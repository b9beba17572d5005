// What is being built. Every worker is told the same before the first phase.

/** A side is one of the two merge trees. The join tree grows upward from minima, the split tree downward. */
export const JOIN = 0;
export const SPLIT = 1;

export enum Kind {
  Contour,
  Join,
  Split,
}

export enum Connectivity {
  Triangulation,
  Faces,
  Full,
}

export const NONE = -1;

export let kind: Kind = Kind.Contour;
export let connectivity: Connectivity = Connectivity.Triangulation;
export let reduced = true;
export let vertexCount = 0;

/** The sides that this kind of tree needs, both ends included. */
export let firstSide = JOIN;
export let lastSide = SPLIT;

/** Whether a grid vertex's neighbours are taken from the cube around it, and not from the triangulation. */
export function inCubes(): bool {
  return connectivity != Connectivity.Triangulation;
}

export function setJob(treeKind: Kind, neighbours: Connectivity, isReduced: bool, vertices: i32): void {
  kind = treeKind;
  connectivity = neighbours;
  reduced = isReduced;
  vertexCount = vertices;
  firstSide = kind == Kind.Split ? SPLIT : JOIN;
  lastSide = kind == Kind.Join ? JOIN : SPLIT;
}
