/**
 * The faces that only one tetrahedron has, as three vertices each. Faces are filed under their lowest-numbered vertex.
 * Inner faces come in pairs, so their hashes cancel, and only the few vertices left with a remainder are looked into.
 */
export function boundaryOf(tetrahedra: Uint32Array, vertices: number): number[] {
  const remainders = new Int32Array(vertices);
  forEachTetrahedron(tetrahedra, (a, b, c, d) => {
    const opposite = hash(c, d);
    remainders[a] ^= hash(b, c) ^ hash(b, d) ^ opposite;
    remainders[b] ^= opposite;
  });

  const unpaired = new Map<number, Set<number>>();
  const toggle = (lowest: number, middle: number, highest: number): void => {
    const faces = unpaired.get(lowest) ?? new Set();
    if (!faces.delete(middle * vertices + highest)) unpaired.set(lowest, faces.add(middle * vertices + highest));
  };
  forEachTetrahedron(tetrahedra, (a, b, c, d) => {
    if (remainders[b]) toggle(b, c, d);
    if (!remainders[a]) return;
    toggle(a, b, c);
    toggle(a, b, d);
    toggle(a, c, d);
  });

  const boundary: number[] = [];
  for (const [lowest, faces] of unpaired)
    for (const face of faces) boundary.push(lowest, Math.floor(face / vertices), face % vertices);
  return boundary;
}

/** Gives each tetrahedron's vertices in ascending order. */
function forEachTetrahedron(cells: Uint32Array, visit: (a: number, b: number, c: number, d: number) => void): void {
  const { min, max } = Math;
  for (let at = 0; at < cells.length; at += 4) {
    const low1 = min(cells[at], cells[at + 1]);
    const high1 = max(cells[at], cells[at + 1]);
    const low2 = min(cells[at + 2], cells[at + 3]);
    const high2 = max(cells[at + 2], cells[at + 3]);
    const inner1 = max(low1, low2);
    const inner2 = min(high1, high2);
    visit(min(low1, low2), min(inner1, inner2), max(inner1, inner2), max(high1, high2));
  }
}

function hash(a: number, b: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b);
  const stirred = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d);
  return Math.imul(stirred ^ (stirred >>> 13), 0x297a2d39);
}
