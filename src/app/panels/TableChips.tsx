import type { ReactElement } from 'react';
import type { Heading } from '../../features/columns.ts';
import { RAMP_STOPS } from '../../render/colours.ts';
import { formatNumber } from '../numbers.ts';
import { clearConditions, describeConditions } from '../state/conditions.ts';
import { useView } from '../state/store.ts';
import { colourBy } from '../state/tabulating.ts';
import { titleOf } from './featureColumns.ts';

/** The conditions in force, and the key to a column's colours. A click takes one away. */
export function TableChips({ headings }: { headings: Heading[] }): ReactElement {
  const where = useView((view) => view.asked.where);
  const shades = useView((view) => view.simplified.shades);
  const name = (key: string): ReactElement => {
    const heading = headings.find(({ keys }) => keys.includes(key));
    return (
      <span className="tail">
        <bdi>{heading ? titleOf(heading, key) : key}</bdi>
      </span>
    );
  };
  return (
    <>
      {[...describeConditions(where)].map(([key, words]) => (
        <button
          key={key}
          type="button"
          className="chip"
          title="Remove this condition"
          onClick={() => clearConditions(key)}
        >
          {name(key)} {words}
        </button>
      ))}
      {shades && (
        <button
          type="button"
          className="chip"
          title="Give each feature its own colour again"
          onClick={() => colourBy()}
        >
          {name(shades.key)} {formatNumber(shades.low, shades.high - shades.low)}
          <i role="img" aria-label="in colours up to" style={{ background: `linear-gradient(90deg, ${RAMP_STOPS})` }} />
          {formatNumber(shades.high, shades.high - shades.low)}
          {shades.isLogarithmic && ' (log)'}
        </button>
      )}
    </>
  );
}
