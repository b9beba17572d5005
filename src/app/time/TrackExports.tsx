import type { ReactElement } from 'react';
import { hasTimeAxis } from '../../export/volume-formats.ts';
import { save, stemOf, type Write } from '../saving.ts';
import { useView } from '../state/store.ts';
import { useTracks } from '../state/time.ts';
import { trackMask } from '../state/tracking.ts';

/** The Export menu's part for all frames. `formats` are those that it offers for one frame's volumes. */
export function TrackExports({ formats }: { formats: readonly string[] }): ReactElement | undefined {
  const tracked = useTracks();
  const stem = useView((view) => stemOf(view.work.dataset.field));
  if (!tracked) return undefined;
  const entries: [title: string, hint: string, suffix: string, formats: readonly string[], write: Write][] = [
    ['Tracks', 'a row for each', 'tracks', ['.csv'], async () => tracked.tables.tracks],
    ['Features of all frames', '', 'all-features', ['.csv'], async () => tracked.tables.features],
    ['Track mask', 'with a time axis', 'track-mask', formats.filter((format) => hasTimeAxis(format)), trackMask],
  ];
  return (
    <div>
      <div className="row heading">
        <h2>All frames</h2>
      </div>
      {entries.map(([title, hint, suffix, offered, write]) => (
        <div key={title} className="row">
          <span className="grow">
            {title} <span className="muted">{hint}</span>
          </span>
          {offered.map((format) => (
            <button
              key={format}
              type="button"
              aria-label={`${title} as ${format}`}
              onClick={() => save(`${stem}-${suffix}${format}`, write)}
            >
              {format}
            </button>
          ))}
        </div>
      ))}
    </div>
  );
}
