/** Branches to be placed, each after its parent. Heights run from 0 to 1. */
export interface Stems {
  parent: Int32Array;
  leafHeight: Float64Array;
  saddleHeight: Float64Array;
  /** 1 where the leaf is the upper end. */
  rising: Uint8Array;
}

/**
 * Gives each branch a column, so that a horizontal line joins it to its parent at its saddle.
 *
 * A subtree is a box beside its parent. Of two that rise, the one with the higher saddle goes nearer the parent, so
 * that the other's line passes under it; those that fall mirror this. A merge tree therefore has no crossings. In a
 * contour tree, rising and falling boxes that meet go on opposite sides. Boxes share columns where their heights,
 * rounded to `bands` steps, keep a step apart.
 */
export function assignColumns(stems: Stems, bands: number): { column: Int32Array; columns: number } {
  const { parent, leafHeight, saddleHeight, rising } = stems;
  const count = parent.length;
  const { first, children } = groupChildren(parent);
  const low = leafHeight.map((height, branch) => Math.min(height, saddleHeight[branch]));
  const high = leafHeight.map((height, branch) => Math.max(height, saddleHeight[branch]));
  // Each box's columns toward and away from its parent, and its branch's signed distance from the parent.
  const inner = new Int32Array(count);
  const outer = new Int32Array(count);
  const offset = new Int32Array(count);
  const skylines = [new Int32Array(bands + 2), new Int32Array(bands + 2)];
  const nearestFirst = (a: number, b: number): number =>
    rising[a] - rising[b] || (saddleHeight[b] - saddleHeight[a]) * (rising[a] ? 1 : -1) || b - a;

  for (let branch = count - 1; branch >= 0; branch--) {
    if (first[branch] === first[branch + 1]) continue;
    const own = children.subarray(first[branch], first[branch + 1]);
    // The heights that falling (0) and rising (1) children cover.
    const from = [Infinity, Infinity];
    const to = [-Infinity, -Infinity];
    for (const child of own) {
      from[rising[child]] = Math.min(from[rising[child]], low[child]);
      to[rising[child]] = Math.max(to[rising[child]], high[child]);
    }
    let lean = 0;
    for (const child of own) {
      const along = rising[child] === rising[branch];
      const other = 1 - rising[child];
      const meets = low[child] <= to[other] && high[child] >= from[other];
      // The line to this branch's own parent leaves on the inner side, clear only of children that go its way.
      if (meets || (!along && parent[branch] >= 0)) offset[child] = along ? -1 : 1;
      lean += offset[child];
    }
    // The rest make up for a lean, or else alternate by rank, which keeps their sides when weaker ones come and go.
    own.forEach((child, rank) => {
      offset[child] ||= (Math.abs(lean) > 2 ? lean > 0 : rank % 2 === 1) ? -1 : 1;
    });
    for (const child of own.sort(nearestFirst)) {
      const side = offset[child];
      const skyline = skylines[side > 0 ? 1 : 0];
      const start = Math.floor(low[child] * bands);
      const end = Math.floor(high[child] * bands) + 2;
      let taken = 0;
      for (let band = start; band < end; band++) taken = Math.max(taken, skyline[band]);
      const distance = taken + 1 + inner[child];
      const reach = distance + outer[child];
      skyline.fill(reach, start, end);
      offset[child] = side * distance;
      const extent = side > 0 ? outer : inner;
      extent[branch] = Math.max(extent[branch], reach);
    }
    low[branch] = Math.min(low[branch], ...from);
    high[branch] = Math.max(high[branch], ...to);
    for (const skyline of skylines)
      skyline.fill(0, Math.floor(low[branch] * bands), Math.floor(high[branch] * bands) + 2);
  }

  const column = new Int32Array(count);
  const outward = new Int8Array(count);
  let columns = 0;
  for (let branch = 0; branch < count; branch++) {
    const host = parent[branch];
    if (host < 0) {
      column[branch] = columns + inner[branch];
      outward[branch] = 1;
      columns = column[branch] + outer[branch] + 1;
    } else {
      column[branch] = column[host] + outward[host] * offset[branch];
      outward[branch] = outward[host] * Math.sign(offset[branch]);
    }
  }
  return { column, columns };
}

/** Branch b's children are `children[first[b]]` up to `children[first[b + 1]]`, ascending. */
function groupChildren(parent: Int32Array): { first: Int32Array; children: Int32Array } {
  const first = new Int32Array(parent.length + 2);
  for (const host of parent) if (host >= 0) first[host + 2]++;
  for (let i = 2; i < first.length; i++) first[i] += first[i - 1];
  const children = new Int32Array(parent.length);
  parent.forEach((host, branch) => {
    if (host >= 0) children[first[host + 1]++] = branch;
  });
  return { first, children };
}
