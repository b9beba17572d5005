import type { ReactElement } from 'react';
import type { Method, Run } from '../../engine/types.ts';
import { canShareMemory } from '../../field/samples.ts';
import { PALETTE } from '../../render/colours.ts';
import { formatCount, formatSeconds, plural } from '../numbers.ts';
import { reopen } from '../state/opening.ts';
import { useRecipe, useView } from '../state/store.ts';

const METHODS: Record<Method, string> = { reduced: 'Reduced (fast)', direct: 'Direct (as published)' };

export function RunPanel(): ReactElement {
  const run = useView((view) => view.work.run);
  const recipe = useRecipe();
  const threads = [...new Set([1, 2, 4, 8, 16, navigator.hardwareConcurrency || 1])].sort((a, b) => a - b);
  const names = Object.keys(run.phases);
  const colour = (phase: string): string => PALETTE[names.indexOf(phase) % PALETTE.length] ?? 'var(--line-strong)';
  const longest = Math.max(...Object.values(run.phases));
  const percent = (seconds: number): string => `${(100 * seconds) / run.seconds}%`;
  return (
    <div className="sheet run-panel">
      <div className="row wrap">
        <label>
          Method
          <select value={recipe.method} onChange={(event) => reopen(recipe, { method: event.target.value as Method })}>
            {Object.entries(METHODS).map(([method, words]) => (
              <option key={method} value={method}>
                {words}
              </option>
            ))}
          </select>
        </label>
        <label>
          Threads
          <select
            value={recipe.threads ?? ''}
            disabled={!canShareMemory}
            onChange={(event) => reopen(recipe, { threads: Number(event.target.value) || undefined })}
          >
            <option value="">Automatic</option>
            {threads.map((count) => (
              <option key={count}>{count}</option>
            ))}
          </select>
        </label>
      </div>
      <p data-testid="run-summary" data-seconds={run.seconds}>
        <strong>{formatSeconds(run.seconds)}</strong> by the {run.method} method on {plural(run.threads, 'thread')}, in{' '}
        {formatCount(Math.ceil(run.memoryBytes / 2 ** 20))} MiB
      </p>

      <h3>Workers over time</h3>
      <ul className="lanes" aria-label="Workers">
        {run.arcTasks.map((tasks, worker) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: the index is the worker's number.
          <li key={worker}>
            <span>Worker {worker + 1}</span>
            <svg height={14} aria-hidden="true">
              {run.timeline
                .filter((span) => span.worker === worker && span.end > span.start)
                .map(({ phase, start, end, busy }) => {
                  const working = 14 * Math.min(1, busy / (end - start));
                  const place = { x: percent(start), width: percent(end - start), fill: colour(phase) };
                  return (
                    <g key={start}>
                      <title>{`${phase}: ${formatSeconds(end - start)}, ${formatSeconds(busy)} of it in tasks`}</title>
                      <rect {...place} height={14} opacity={0.3} />
                      <rect {...place} y={14 - working} height={working} />
                    </g>
                  );
                })}
            </svg>
            <span>{plural(tasks, 'arc task')}</span>
          </li>
        ))}
      </ul>

      <h3>Time per phase</h3>
      <ul className="lanes" aria-label="Phases">
        {names.map((phase) => (
          <li key={phase}>
            <span className="ellipsis">{phase}</span>
            <svg height={8} aria-hidden="true">
              <rect width={`${(100 * run.phases[phase]) / longest || 0}%`} height={8} rx={2} fill={colour(phase)} />
            </svg>
            <span>{formatSeconds(run.phases[phase])}</span>
          </li>
        ))}
      </ul>

      <h3>Arc tasks remaining over time</h3>
      <Remaining samples={run.remaining} />
    </div>
  );
}

const TREES = [
  { tree: 'join', colour: PALETTE[0] },
  { tree: 'split', colour: PALETTE[1] },
] as const;

function Remaining({ samples }: { samples: Run['remaining'] }): ReactElement {
  if (samples.length < 2) return <p className="muted">The tasks ended too soon to be sampled.</p>;
  const [start, end] = [samples[0].time, samples[samples.length - 1].time];
  const peak = (tree: 'join' | 'split'): number => samples.reduce((most, sample) => Math.max(most, sample[tree]), 0);
  const most = Math.max(peak('join'), peak('split'), 1);
  const trees = TREES.filter(({ tree }) => peak(tree) > 0);
  return (
    <>
      <svg
        className="remaining"
        viewBox="0 0 1 1"
        preserveAspectRatio="none"
        role="img"
        aria-label="Arc tasks remaining over time"
      >
        {trees.map(({ tree, colour }) => (
          <polyline
            key={tree}
            stroke={colour}
            points={samples
              .map((sample) => `${(sample.time - start) / (end - start) || 0},${1 - sample[tree] / most}`)
              .join(' ')}
          />
        ))}
      </svg>
      <div className="row muted spaced">
        <span>{formatSeconds(start)}</span>
        {trees.map(({ tree, colour }) => (
          <span key={tree}>
            <i className="swatch" style={{ background: colour }} /> {tree} tree, from {formatCount(peak(tree))}
          </span>
        ))}
        <span>{formatSeconds(end)}</span>
      </div>
    </>
  );
}
