// Runs Treeline and the peer in turn on each volume, and checks that they agree.
import type { Method } from '../src/engine/types.ts';
import type { TreeKind } from '../src/field/tree.ts';
import { measureInChromium } from './in-chromium.ts';
import { measureInNode } from './in-node.ts';
import { type JobCost, jobArguments, runJob, runScript } from './job.ts';
import type { Measurement } from './measure.ts';
import { runPeer, writeForPeer } from './peer.ts';
import { fileOf, loadVolume } from './volumes.ts';

export interface Variant {
  method: Method;
  threads: number;
  place: 'Node' | 'Chromium';
}

export interface Plan {
  variants: Variant[];
  runs: number;
  peer?: string;
  /** Whether to time the whole job too, which is done on grids at the first variant's threads. */
  job: boolean;
  /** The command of another build, whose job is timed too. */
  before?: string;
}

export interface Comparison {
  volume: string;
  peerSeconds: number[];
  jobs: JobCost[];
  jobsBefore: JobCost[];
  /** For each variant, its runs. Chromium has none on a mesh. */
  measurements: Measurement[][];
}

export async function compare(volume: string, kind: TreeKind, plan: Plan): Promise<Comparison> {
  const { variants, runs, peer, job, before } = plan;
  const field = await loadVolume(volume);
  const input = peer && writeForPeer(field);
  const result: Comparison = {
    volume,
    peerSeconds: [],
    jobs: [],
    jobsBefore: [],
    measurements: variants.map(() => []),
  };
  const file = job && field.kind === 'grid' && fileOf(volume, field);
  let expected: string | undefined;
  // Taking turns lets a slow spell of the machine fall on all alike.
  for (let run = 1; run <= runs; run++) {
    console.error(`${volume}, ${kind} tree, run ${run} of ${runs}`);
    if (peer && input) {
      const { seconds, digest } = await runPeer(peer, kind, input);
      result.peerSeconds.push(seconds);
      expected = digest;
    }
    if (file) result.jobs.push(runJob(file, kind, variants[0].threads));
    if (file && before) result.jobsBefore.push(runScript(before, ...jobArguments(file, kind, variants[0].threads)));
    for (const [index, { place, ...variant }] of variants.entries()) {
      const setting = { ...variant, kind };
      const measurement =
        place === 'Node'
          ? measureInNode(volume, setting)
          : field.kind === 'grid' && (await measureInChromium(field, setting));
      if (!measurement) continue;
      expected ??= measurement.digest;
      if (measurement.digest !== expected)
        throw new Error(`The trees of ${volume} differ: ${JSON.stringify(setting)}.`);
      result.measurements[index].push(measurement);
    }
  }
  return result;
}
