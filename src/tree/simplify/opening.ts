// How far to simplify a tree that nobody has looked at yet.
//
// Noise makes branches of a few samples, so those specks show how high it reaches. Going down from the most persistent
// branch, the features end where specks begin to crowd in, or sooner at a wide gap between levels. A speck that stands
// above that, such as a hot pixel, is left to the minimum size.
import type { TreeKind } from '../../field/tree.ts';
import type { Ranking } from './ranking.ts';

export interface Opening {
  persistence: number;
  /** In samples; 0 where the persistence leaves no speck. */
  minSize: number;
}

/** A branch that can be pruned, with the samples of all that hangs from it. */
interface Candidate {
  level: number;
  size: number;
}

const MOST_FEATURES = 1000;
/** So many are no crowd, and are shown where none stands out. */
const A_FEW = 20;
/** Fewer samples than this are a speck, unless they are a good part of the field. */
const SPECK = { samples: 10, share: 1 / 250 };
/** So is a branch this many times smaller than the usual feature. */
const DWARFED = 5;
/** The features that must be gained to make up for letting in one speck. */
const SPECK_COST = 6;
/**
 * A gap's ratio of levels; its logarithm times the branches above it, which chance keeps near 1; and the share of the
 * features that must lie above it, or they are mere outliers.
 */
const CLEAR_GAP = { ratio: 2.5, surprise: 5, share: 1 / 20 };
/** What lies below a clear gap of this ratio is too slight to matter, whatever gaps it has of its own. */
const CHASM = 30;

/** How many times further the samples must reach to one side of their median than to the other, for that side alone to count. */
const LOPSIDED = 2;

/** Things stand out from their background to one side, or to both. `values` are spread evenly over the field. */
export function openingKind(values: Float64Array): TreeKind {
  const sorted = values.filter(Number.isFinite).sort();
  const quantile = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  // The very ends may be outliers, and count only where all else is flat.
  const tail = quantile(0.001) < quantile(0.999) ? 0.001 : 0;
  const [below, above] = [quantile(0.5) - quantile(tail), quantile(1 - tail) - quantile(0.5)];
  return above > LOPSIDED * below ? 'split' : below > LOPSIDED * above ? 'join' : 'contour';
}

/** `sizes` holds the samples on each unsimplified arc. */
export function openingSimplification(ranking: Ranking, sizes: Float64Array): Opening {
  const candidates = strongest(ranking, sizes);
  if (!candidates.length) return { persistence: 0, minSize: 0 };
  const samples = sizes.reduce((sum, size) => sum + size, 0);
  const least = Math.min(SPECK.samples, Math.floor(samples * SPECK.share));

  const clear = beforeSpecks(candidates, least);
  let end = clear;
  for (let round = 0; round < 2 && end > A_FEW; round++) {
    const usual = median(candidates.slice(0, end).flatMap(({ size }) => (size < least ? [] : size)));
    end = beforeSpecks(candidates, Math.max(least, usual / DWARFED), end) || end;
  }
  const isAlone = ranking.branches.persistence[0] > CLEAR_GAP.ratio * candidates[0].level;
  // Where nearly all that stands out is specks, as with stars, persistence alone decides.
  const stars = atClearGap(candidates, [3 * clear, candidates.length / 2], 0);
  const minSize = clear && !stars ? least : 0;
  if (stars) end = stars;
  else if (clear) end = atClearGap(candidates, [end * CLEAR_GAP.share, clear], least) ?? end;
  else if (!isAlone) end = beforeSpecks(candidates, 0, A_FEW);
  end = atClearGap(candidates, [end * CLEAR_GAP.share, end], least, CHASM) ?? end;

  const above = candidates[end - 1]?.level ?? (2 * candidates[0].level || ranking.branches.persistence[0] || 1);
  return {
    persistence: end < candidates.length ? roundBetween(candidates[end].level, above) : 0,
    minSize: candidates.slice(0, end).some(({ size }) => size < minSize) ? minSize : 0,
  };
}

/** By falling level: one more than can be kept. */
function strongest({ branches: { parent, level }, arcBranch, history }: Ranking, sizes: Float64Array): Candidate[] {
  const size = new Float64Array(parent.length);
  for (let arc = 0; arc < sizes.length; arc++) size[arcBranch[arc]] += sizes[arc];
  for (let branch = parent.length - 1; branch >= 0; branch--)
    if (parent[branch] >= 0) size[parent[branch]] += size[branch];
  const first = parent.length - history.level.length;
  const levels = level.subarray(first, first + MOST_FEATURES + 1);
  return Array.from(levels, (level, i) => ({ level, size: size[first + i] }));
}

/** How many to keep, for the most branches of at least `least` samples and the fewest smaller ones. */
function beforeSpecks(candidates: Candidate[], least: number, most = MOST_FEATURES): number {
  let best = { end: 0, score: 0 };
  let score = 0;
  for (const [i, { level, size }] of candidates.slice(0, most).entries()) {
    // Specks at the very top say nothing of the noise below them.
    score = Math.max(0, score + (size < least ? -SPECK_COST : 1));
    if (level > (candidates[i + 1]?.level ?? 0) && score > best.score) best = { end: i + 1, score };
  }
  return best.end;
}

/** How many to keep, within bounds, to stop at the clearest gap among those of at least `least` samples. */
function atClearGap(
  candidates: Candidate[],
  [fewest, most]: number[],
  least: number,
  narrowest = CLEAR_GAP.ratio,
): number | undefined {
  let best: { end?: number; surprise: number } = { surprise: CLEAR_GAP.surprise };
  const large = [...candidates.keys()].filter((i) => candidates[i].size >= least && candidates[i].level > 0);
  for (let kept = Math.max(1, Math.ceil(fewest)); kept < large.length && large[kept - 1] < most; kept++) {
    const ratio = candidates[large[kept - 1]].level / candidates[large[kept]].level;
    // An outlier makes a gap of any width.
    const surprise = kept * Math.min(Math.log(ratio), 3);
    if (ratio >= narrowest && surprise > best.surprise) best = { end: large[kept - 1] + 1, surprise };
  }
  return best.end;
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];

/** The number with the fewest digits near the middle of (below, above]. */
function roundBetween(below: number, above: number): number {
  for (let digits = 1; digits < 17; digits++) {
    const rounded = Number((below / 2 + above / 2).toPrecision(digits));
    if (rounded > below && rounded <= above) return rounded;
  }
  return above;
}
