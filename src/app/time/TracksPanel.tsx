import { type ReactElement, useState } from 'react';
import { formatNumber, plural } from '../numbers.ts';
import type { Tracked } from '../session/tracked.ts';
import { trackNames } from '../state/following.ts';
import { useView } from '../state/store.ts';
import { frameOf, useTime, useTracks } from '../state/time.ts';
import { track } from '../state/tracking.ts';
import { TracksPlot } from './TracksPlot.tsx';

export function TracksPanel(): ReactElement {
  const tracked = useTracks();
  const isStale = useTime((time) => time.last !== undefined);
  const isRunning = useTime((time) => time.running !== undefined);
  if (tracked?.spans.length) return <Tracks tracked={tracked} />;
  if (tracked || isRunning) return <p className="empty">{tracked ? 'No frame has any feature.' : 'Tracking…'}</p>;
  return (
    <div className="empty tracks-empty">
      <p>
        {isStale
          ? 'The tracks are out of date: they were made with other settings.'
          : 'Tracking follows each feature through all frames, with the settings on screen.'}
      </p>
      <button type="button" onClick={track}>
        {isStale ? 'Track again' : 'Track all frames'}
      </button>
    </div>
  );
}

function describe({ spans, frames }: Tracked, number: number, name?: string): string {
  const { first, last, splitsFrom, mergesInto } = spans[number - 1];
  return [
    `Track ${number}${name ? ` (${name})` : ''}`,
    first === last ? `frame ${frames[first]}` : `frames ${frames[first]} to ${frames[last]}`,
    splitsFrom && `splits from ${splitsFrom}`,
    mergesInto && `merges into ${mergesInto}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function summary({ spans, track }: Tracked): string {
  const [splits, merges] = [spans.filter((span) => span.splitsFrom), spans.filter((span) => span.mergesInto)];
  const tracks = `${plural(spans.length, 'track')} of ${plural(track.length, 'feature')}`;
  return `${tracks}, ${plural(splits.length, 'split')}, ${plural(merges.length, 'merge')}`;
}

/** These tell features apart, and measure nothing. */
const IDS = ['feature', 'parent', 'extremum', 'saddle'];

function Tracks({ tracked }: { tracked: Tracked }): ReactElement {
  const view = useView((all) => all);
  const selected = useTime((time) => time.selected.at(-1));
  const [hovered, setHovered] = useState<number>();
  const [chosen, setColumn] = useState('extremumValue');
  const names = trackNames(tracked, view);
  const columns = Object.keys(tracked.columns).filter((name) => !IDS.includes(name));
  const column = columns.includes(chosen) ? chosen : columns[0];
  const told = hovered ?? selected;
  const text = told ? describe(tracked, told, names.get(told)) : summary(tracked);
  const now = tracked.spans[(selected ?? 0) - 1]?.rows.find((at) => tracked.frames[tracked.slot[at]] === frameOf(view));
  const { failures } = tracked;
  return (
    <>
      <div className="row tracks-head">
        <output className="grow ellipsis" aria-label="Tracks" title={text} aria-live={hovered ? 'off' : 'polite'}>
          {text}
        </output>
        {selected && (
          <>
            <select aria-label="Curve" value={column} onChange={({ target }) => setColumn(target.value)}>
              {columns.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
            <output aria-label="In this frame" aria-live="off">
              {formatNumber(tracked.columns[column][now ?? -1] ?? Number.NaN)}
            </output>
          </>
        )}
      </div>
      {failures.length > 0 && (
        <p className="warning ellipsis tracks-head" title={failures.join('\n')}>
          {plural(failures.length, 'frame')} counted as empty. {failures[0]}
        </p>
      )}
      {[view, ...view.others].some(({ marks }) => marks.edits.length > 0) && (
        <p className="muted tracks-head">The tracks leave out what was done with Drop, Join and Split.</p>
      )}
      <TracksPlot {...{ tracked, names, column, hovered }} onHover={setHovered} />
    </>
  );
}
