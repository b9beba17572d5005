// How far a job has come, and how long the rest will take.
import type { Progress } from '../../engine/types.ts';

/** About what each pass costs for a sample. */
const COSTS = { reading: 1, surveying: 1, building: 6, labelling: 3, writing: 1 };

export type Pass = keyof typeof COSTS;

export class Meter {
  private total = 0;
  private done = 0;
  /** What an earlier run had done. It says nothing of the speed. */
  private skipped = 0;
  private readonly began = performance.now();
  /** Seconds by pass. */
  readonly phases: Record<string, number> = {};
  private last = this.began;

  private readonly costs = { ...COSTS };

  /** With `rebuilds`, labelling a tile builds it again. */
  constructor(
    private readonly onProgress?: (progress: Progress) => void,
    rebuilds = false,
  ) {
    if (rebuilds) this.costs.labelling += COSTS.building;
  }

  expect(pass: Pass, samples: number): void {
    this.total += this.costs[pass] * samples;
  }

  skip(pass: Pass, samples: number): void {
    this.skipped += this.costs[pass] * samples;
  }

  advance(pass: Pass | 'merging', samples = 0): void {
    const now = performance.now();
    this.phases[pass] = (this.phases[pass] ?? 0) + (now - this.last) / 1000;
    this.last = now;
    if (pass !== 'merging') this.done += this.costs[pass] * samples;
    const left = Math.max(0, this.total - this.done - this.skipped);
    const secondsLeft = this.done > 0 ? (((now - this.began) / 1000) * left) / this.done : undefined;
    this.onProgress?.({ phase: pass, fraction: 1 - left / (this.total || 1), secondsLeft });
  }
}

/** Such as "3 min left". */
export function timeLeft(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.ceil(seconds)} s left`;
  return minutes < 90 ? `${minutes} min left` : `${Math.floor(minutes / 60)} h ${minutes % 60} min left`;
}
