/**
 * A region is bounded by contours, so it can be drawn as smooth isosurfaces instead of as its voxels. Rising
 * isosurfaces enclose higher values, and falling ones lower values.
 *
 *         ╭────── glass: the branch, at its saddle ──────╮
 *         │  ╭─ solid: its leaf arc ─╮  ╭─ a child's ─╮  │
 *    ─────┼──┼──▶ ray                │  │             │  │
 *
 * When a ray's intensity rises, the highest corner of its cell names an arc, and the arc names the rising isosurfaces
 * around it, from the inside out. The ray has entered those that it has just passed. Falling is the mirror image.
 */
import { branchPaths } from '../../tree/branches.ts';
import { backdropBranchTest, backdropTest, type Regions, type Sampled } from '../regions.ts';
import { STYLE, styleOf } from '../style.ts';
import { intensityOf } from './value-scale.ts';

interface Isosurfaces {
  /** For each arc, the innermost rising and falling isosurface that its region is within; 0 for none. */
  innermost: Int32Array;
  /** For each isosurface from 1 on: its intensity, the next isosurface outward, its style and its arc. */
  records: Float32Array;
  /**
   * For each of {@link GAP_BINS} ranges of intensities, that of the nearest isosurface below and above, which are
   * reversed if the range has one; and then the same without the slight isosurfaces.
   */
  gaps: Float32Array;
}

export const GAP_BINS = 1024;

/** An isosurface lies this share of its arc's height inside the region, which parts regions that touch at a saddle. */
const INSET = 0.05;
/** A branch lower than this, in intensities, is drawn slight, so that noise veils the features without hiding them. */
const NOISE_HEIGHT = 0.02;

type Direction = 1 | -1;

export function findOuterSurfaces(display: Sampled, regions: Regions): Isosurfaces {
  const { kind } = regions.simplified;
  const builder = new IsosurfaceBuilder(display, regions);
  if (kind !== 'join') builder.enclose(1);
  if (kind !== 'split') builder.enclose(-1);
  const records = builder.records.subarray(0, 4 * builder.count);
  return { innermost: builder.innermost, records, gaps: gapsBetween(records, display.scale.partings) };
}

class IsosurfaceBuilder {
  readonly innermost: Int32Array;
  records = new Float32Array(1024);
  count = 1;
  private readonly isBackdrop: (arc: number) => boolean;
  private readonly isBackdropBranch: (branch: number) => boolean;
  /** The innermost isosurface around each node, and the arcs of the branch in hand from its lower end up. */
  private readonly nodeIsosurface: Int32Array;
  private readonly chain: Int32Array;

  constructor(
    private readonly display: Sampled,
    private readonly regions: Regions,
  ) {
    const { arcDown, nodeVertex } = regions.simplified;
    this.innermost = new Int32Array(2 * arcDown.length);
    this.nodeIsosurface = new Int32Array(nodeVertex.length);
    this.chain = new Int32Array(arcDown.length);
    this.isBackdrop = backdropTest(display, regions.simplified);
    this.isBackdropBranch = backdropBranchTest(display, regions.simplified);
  }

  /** Follows every branch from its saddle. Parents come first, so the isosurfaces around a saddle are known by then. */
  enclose(direction: Direction): void {
    const { simplified } = this.regions;
    const { arcDown, arcUp, nodeValue, branches } = simplified;
    const { firstArc, arcAbove, leafNode, saddleNode } = branchPaths(simplified);
    const { chain, nodeIsosurface, innermost } = this;
    const innerEnd = direction > 0 ? arcUp : arcDown;
    const slot = direction > 0 ? 0 : 1;
    nodeIsosurface.fill(0);
    for (let branch = 0; branch < firstArc.length; branch++) {
      const rises = arcDown[firstArc[branch]] === saddleNode[branch];
      const top = rises ? leafNode[branch] : saddleNode[branch];
      let arcs = 1;
      for (chain[0] = firstArc[branch]; arcUp[chain[arcs - 1]] !== top; arcs++)
        chain[arcs] = arcAbove[arcUp[chain[arcs - 1]]];

      // A contour tree's last branch has a leaf at both ends.
      const isTrunk = branches.parent[branch] < 0;
      const leads = isTrunk || rises === direction > 0;
      const ends = [top, arcDown[chain[0]]].map((node) => intensityOf(this.display.scale, nodeValue[node]));
      const isNoise = !isTrunk && ends[0] - ends[1] < NOISE_HEIGHT;
      let isosurface = isTrunk ? 0 : nodeIsosurface[saddleNode[branch]];
      let outerStyle = isTrunk ? 0 : STYLE.HIDDEN;
      for (let i = 0; i < arcs; i++) {
        const arc = chain[direction > 0 ? i : arcs - 1 - i];
        if (leads) {
          let style = styleOf(this.regions, arc);
          if (isNoise && !(style & STYLE.SELECTED)) style |= STYLE.SLIGHT;
          const faces = !isTrunk || this.facesOnTrunk(arc, direction);
          if (!(style & STYLE.HIDDEN)) {
            const opens = (outerStyle & STYLE.HIDDEN) !== 0 || (style & ~outerStyle & STYLE.SELECTED) !== 0;
            if (i === arcs - 1) isosurface = this.addLeaf(arc, direction, style, isosurface);
            else if (isTrunk) isosurface = this.addOnTrunk(arc, direction, style, isosurface, opens && faces);
            // Glass around much of the field would stand in front of every feature.
            else if (opens && (style & STYLE.SELECTED || !this.isBackdropBranch(branch)))
              isosurface = this.add(arc, this.boundary(arc, direction), style, isosurface);
          }
          outerStyle = faces ? style : style & STYLE.HIDDEN;
        }
        innermost[2 * arc + slot] = isosurface;
        if (leads || i < arcs - 1) nodeIsosurface[innerEnd[arc]] = isosurface;
      }
    }
  }

  private addLeaf(arc: number, direction: Direction, style: number, outer: number): number {
    const { scale } = this.display;
    const boundary = this.boundary(arc, direction);
    const tip = this.tip(arc, direction);
    const side = direction > 0 ? 1 : 0;
    if (this.isBackdrop(arc)) {
      // All of it would hide the rest, so its core stands for it.
      const isosurface = style & STYLE.SELECTED ? this.add(arc, boundary, style, outer) : outer;
      if (!scale.standsOut[side]) return isosurface;
      const parting = scale.partings[side];
      const isWithin = direction * (parting - boundary) > 0 && direction * (tip - parting) > 0;
      return this.add(
        arc,
        isWithin ? parting : (boundary + tip) / 2,
        (style & ~STYLE.SLIGHT) | STYLE.SOLID,
        isosurface,
      );
    }
    if (style & STYLE.SELECTED) return this.add(arc, boundary, style | STYLE.SOLID, outer);
    if (direction * (tip - boundary) < 1e-4) return outer;
    // In a scan the hollows are mostly air.
    const isHollow = !scale.standsOut[side] && scale.standsOut[1 - side] && this.regions.simplified.kind === 'contour';
    return this.add(arc, boundary, style | (isHollow || style & STYLE.SLIGHT ? 0 : STYLE.SOLID), outer);
  }

  /** A contour tree's trunk is drawn by rising isosurfaces above the median, and by falling ones below it. */
  private facesOnTrunk(arc: number, direction: Direction): boolean {
    const isHigh = this.tip(arc, 1) + this.tip(arc, -1) >= 2 * this.display.scale.median;
    return this.regions.simplified.kind !== 'contour' || isHigh === direction > 0;
  }

  /** The trunk has no saddle to be drawn at, so it is drawn where the field's bright or dark part begins. */
  private addOnTrunk(arc: number, direction: Direction, style: number, outer: number, opens: boolean): number {
    if (opens) return this.add(arc, this.boundary(arc, direction), style, outer);
    const { partings, standsOut } = this.display.scale;
    const tip = this.tip(arc, direction);
    const side = direction > 0 ? 1 : 0;
    const spans =
      direction * (partings[side] - this.tip(arc, -direction)) >= 0 && direction * (tip - partings[side]) > 0;
    return spans && standsOut[side] ? this.add(arc, partings[side], style, outer) : outer;
  }

  private add(arc: number, intensity: number, style: number, outer: number): number {
    const at = 4 * this.count;
    if (at === this.records.length) {
      const full = this.records;
      this.records = new Float32Array(2 * at);
      this.records.set(full);
    }
    this.records[at] = intensity;
    this.records[at + 1] = outer;
    this.records[at + 2] = style;
    this.records[at + 3] = arc;
    return this.count++;
  }

  /** The intensity at the end of an arc that lies in this direction. */
  private tip(arc: number, direction: number): number {
    const { nodeValue, arcDown, arcUp } = this.regions.simplified;
    return intensityOf(this.display.scale, nodeValue[direction > 0 ? arcUp[arc] : arcDown[arc]]);
  }

  private boundary(arc: number, direction: Direction): number {
    const [base, tip] = [this.tip(arc, -direction), this.tip(arc, direction)];
    // A plateau is enclosed from just outside.
    return base === tip ? base - direction * 1e-5 : base + INSET * (tip - base);
  }
}

function gapsBetween(records: Float32Array, contextIntensities: readonly number[]): Float32Array {
  // A bin's four numbers start as the highest and lowest intensity in it: of all, and of those that are not slight.
  const gaps = new Float32Array(4 * GAP_BINS).map((_, i) => (i % 2 ? 4 : -4));
  const note = (intensity: number, isSlight: boolean): void => {
    const first = 4 * Math.min(GAP_BINS - 1, Math.max(0, Math.floor(intensity * GAP_BINS)));
    for (let at = first; at < first + (isSlight ? 2 : 4); at += 2) {
      gaps[at] = Math.max(gaps[at], intensity);
      gaps[at + 1] = Math.min(gaps[at + 1], intensity);
    }
  };
  for (let at = 4; at < records.length; at += 4) note(records[at], (records[at + 2] & STYLE.SLIGHT) !== 0);
  for (const intensity of contextIntensities) note(Math.fround(intensity), false);
  for (let at = 4; at < gaps.length; at += 2) gaps[at] = Math.max(gaps[at], gaps[at - 4]);
  for (let at = gaps.length - 5; at > 0; at -= 2) gaps[at] = Math.min(gaps[at], gaps[at + 4]);
  return gaps;
}
