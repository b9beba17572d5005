// A **track** is a chain of links between the features of frames. docs/series.md has the rule.
import type { Vec3 } from '../field/field.ts';
import type { SampleRuns } from '../io/writers/runs.ts';
import { forEachNear, type Metric } from './nearness.ts';
import { countOverlaps } from './pairs.ts';

export interface TrackRule {
  /** Link features whose extrema lie at most this far apart, in place of those that overlap. */
  reach?: number;
  /** The frames that a track may skip. */
  gap?: number;
}

/** A feature, as far as tracks are concerned. */
export interface Sighting {
  /** Of its extremum. */
  place: Vec3;
  value: number | bigint;
  persistence: number;
  isPit: boolean;
}

/** The features of one frame, by row. */
export interface FrameFeatures {
  sightings: Sighting[];
  /** Needed where there are features. It is read again for each of the next `gap` + 1 frames. */
  mask?: SampleRuns;
}

/** Tracks by row, or 0. `mergesInto` is settled only after the next `gap` + 1 frames. */
export interface FrameLinks {
  track: Int32Array;
  splitsFrom: Int32Array;
  mergesInto: Int32Array;
}

/** Plain data. Its number is its index plus 1. */
export interface Track {
  /** Counted among the frames that were added. */
  first: number;
  last: number;
  /** In how many it was seen. */
  frames: number;
  /** The strongest of each. */
  extremumValue: number | bigint;
  persistence: number;
  length: number;
  displacement: number;
  splitsFrom: number;
  mergesInto: number;
  start: Vec3;
  end: Vec3;
}

interface HeldFrame extends FrameFeatures, FrameLinks {
  isFollowed: Uint8Array;
}

/** Rows of an older frame and of a newer one. */
interface Candidate {
  older: number;
  newer: number;
  shared: number;
  distance: number;
}

function unsetRows(flags: ArrayLike<number>): number[] {
  const rows: number[] = [];
  for (let row = 0; row < flags.length; row++) if (flags[row] === 0) rows.push(row);
  return rows;
}

const bestFirst = (a: Candidate, b: Candidate): number =>
  b.shared - a.shared || (a.shared ? 0 : a.distance - b.distance) || a.older - b.older || a.newer - b.newer;

/** Best first. Those of a feature that is linked that way already may be left out. */
async function candidates(old: HeldFrame, now: HeldFrame, metric: Metric, reach?: number): Promise<Candidate[]> {
  const [olders, newers] = [old.isFollowed, now.track].map(unsetRows);
  if (!old.mask || !now.mask || olders.length === 0 || newers.length === 0) return [];
  if (reach === undefined) {
    const { first, second, samples } = await countOverlaps(old.mask, now.mask);
    const all = Array.from(samples, (shared, i) => ({
      older: first[i] - 1,
      newer: second[i] - 1,
      shared,
      distance: 0,
    }));
    return all.sort(bestFirst);
  }
  const near = new Map<number, Candidate>();
  const keyOf = (older: number, newer: number): number => older * now.sightings.length + newer;
  const places = [
    olders.map((row) => old.sightings[row].place),
    newers.map((row) => now.sightings[row].place),
  ] as const;
  forEachNear(metric, places, reach, (i, j, distance) =>
    near.set(keyOf(olders[i], newers[j]), { older: olders[i], newer: newers[j], shared: 0, distance }),
  );
  const found = [...near.values()];
  // The masks only decide between pairs that compete for a feature.
  if ((['older', 'newer'] as const).every((end) => new Set(found.map((pair) => pair[end])).size === found.length))
    return found;
  const { first, second, samples } = await countOverlaps(old.mask, now.mask);
  for (let i = 0; i < samples.length; i++) {
    const pair = near.get(keyOf(first[i] - 1, second[i] - 1));
    if (pair) pair.shared = samples[i];
  }
  return found.sort(bestFirst);
}

/** Links each pair in turn whose two features are still free. */
function follow(old: HeldFrame, now: HeldFrame, found: Candidate[]): void {
  for (const { older, newer } of found) {
    if (old.isFollowed[older] || now.track[newer]) continue;
    old.isFollowed[older] = 1;
    old.mergesInto[older] = 0;
    now.track[newer] = old.track[older];
  }
}

function noteSplits(before: HeldFrame, now: HeldFrame, withBefore: Candidate[]): void {
  for (const { older, newer } of withBefore) if (!now.track[newer]) now.splitsFrom[newer] ||= before.track[older];
}

/** Links frames as they come. It holds the last `gap` + 1 of them. */
export class Tracker {
  readonly tracks: Track[] = [];
  /** The nearest first. */
  private readonly held: HeldFrame[] = [];
  private added = 0;

  constructor(private readonly rule: TrackRule) {}

  /** A frame with no features needs no metric. */
  async add(features: FrameFeatures, metric?: Metric): Promise<FrameLinks> {
    const { length } = features.sightings;
    const [track, splitsFrom, mergesInto] = [0, 1, 2].map(() => new Int32Array(length));
    const now = { ...features, track, splitsFrom, mergesInto, isFollowed: new Uint8Array(length) };
    if (metric) await this.link(now, metric);
    this.held.unshift(now);
    this.held.splice((this.rule.gap ?? 0) + 1);
    this.added++;
    return { track, splitsFrom, mergesInto };
  }

  private async link(now: HeldFrame, metric: Metric): Promise<void> {
    const [before] = this.held;
    let withBefore: Candidate[] = [];
    for (const old of this.held) {
      const found = await candidates(old, now, metric, this.rule.reach);
      if (old === before) withBefore = found;
      follow(old, now, found);
    }
    noteSplits(before, now, withBefore);
    this.record(now, metric);
    this.noteMerges(before, now, withBefore);
  }

  private record({ sightings, track, splitsFrom }: HeldFrame, metric: Metric): void {
    for (let row = 0; row < sightings.length; row++) {
      if (track[row]) this.extend(this.tracks[track[row] - 1], sightings[row], metric);
      else track[row] = this.begin(sightings[row], splitsFrom[row]);
    }
  }

  private noteMerges(before: HeldFrame, now: HeldFrame, withBefore: Candidate[]): void {
    for (const { older, newer } of withBefore) {
      if (before.isFollowed[older] || before.mergesInto[older]) continue;
      before.mergesInto[older] = now.track[newer];
      this.tracks[before.track[older] - 1].mergesInto = now.track[newer];
    }
  }

  private begin({ place, value, persistence }: Sighting, splitsFrom: number): number {
    return this.tracks.push({
      ...{ first: this.added, last: this.added, frames: 1, extremumValue: value, persistence },
      ...{ length: 0, displacement: 0, splitsFrom, mergesInto: 0, start: place, end: place },
    });
  }

  private extend(track: Track, { place, value, persistence, isPit }: Sighting, metric: Metric): void {
    track.last = this.added;
    track.frames++;
    if (isPit ? value < track.extremumValue : value > track.extremumValue) track.extremumValue = value;
    track.persistence = Math.max(track.persistence, persistence);
    track.length += metric.distance(track.end, place);
    track.displacement = metric.distance(track.start, place);
    track.mergesInto = 0;
    track.end = place;
  }
}
