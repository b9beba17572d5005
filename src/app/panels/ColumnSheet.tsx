import { type ReactElement, useState } from 'react';
import type { Heading } from '../../features/columns.ts';
import { finiteNumber } from '../../pipeline/options/option.ts';
import { formatCount } from '../numbers.ts';
import { type Bounds, boundsOf, clearConditions, describeConditions, setBounds } from '../state/conditions.ts';
import { useView } from '../state/store.ts';
import { colourBy, plotColumns } from '../state/tabulating.ts';
import { TextBox } from '../widgets/TextBox.tsx';
import { titleOf } from './featureColumns.ts';
import { RangeHistogram } from './RangeHistogram.tsx';
import { useUnchosenColumn } from './useColumn.ts';

interface Props {
  heading: Heading;
  onSort: (key: string, descending: boolean) => void;
}

/** What can be done with a column. Of several under one heading, one is chosen first. */
export function ColumnSheet({ heading, onSort }: Props): ReactElement {
  const { keys, help } = heading;
  const where = useView((view) => view.asked.where);
  const conditions = describeConditions(where);
  const [key, setKey] = useState(keys.find((each) => conditions.has(each)) ?? keys[0]);
  const column = useUnchosenColumn(key);
  const kept = useView((view) => view.simplified.features.branch.length);
  const leftOut = useView((view) => view.simplified.leftOut?.count ?? 0);
  const isColouring = useView((view) => view.simplified.shades?.key === key);
  const bounds = boundsOf(where, key);
  const title = titleOf(heading, key);

  const box = (end: keyof Bounds, label: string): ReactElement => (
    <TextBox
      label={`${title} ${label}`}
      expects="a number"
      placeholder="any"
      value={String(bounds[end] ?? '')}
      onCommit={(text) => {
        try {
          void setBounds(key, { [end]: text ? finiteNumber()(text) : undefined });
          return true;
        } catch {
          return false;
        }
      }}
    />
  );
  return (
    <>
      <div className="row">
        <h3 className="grow ellipsis">{heading.title}</h3>
        {keys.length > 1 ? (
          <select aria-label="Which of its columns" value={key} onChange={({ target }) => setKey(target.value)}>
            {keys.map((each) => (
              <option key={each}>{each}</option>
            ))}
          </select>
        ) : (
          <code className="muted ellipsis">{key}</code>
        )}
      </div>
      <p className="muted small">{help.replace('--contacts', 'Contacts, under Export')}. Drag a range to keep.</p>
      <div className="histogram-room">
        {column && (
          <RangeHistogram
            {...{ title, bounds }}
            values={column.values}
            onChange={(change) => void setBounds(key, change, true)}
          />
        )}
      </div>
      <div className="row">
        From {box('from', 'from')} to {box('to', 'to')}
        <button type="button" disabled={!conditions.has(key)} onClick={() => clearConditions(key)}>
          Clear
        </button>
        <output className="push muted" aria-label="Kept">
          {formatCount(kept)} of {formatCount(kept + leftOut)}
        </output>
      </div>
      <div className="row">
        <button type="button" aria-label="Sort ascending" onClick={() => onSort(key, false)}>
          Sort ↑
        </button>
        <button type="button" aria-label="Sort descending" onClick={() => onSort(key, true)}>
          Sort ↓
        </button>
        <button
          type="button"
          className="push"
          aria-pressed={isColouring}
          onClick={() => colourBy(isColouring ? undefined : key)}
        >
          Colour by this
        </button>
        <button
          type="button"
          title="Against another column"
          onClick={() => plotColumns(key === 'size' ? 'mean' : 'size', key)}
        >
          Plot
        </button>
      </div>
    </>
  );
}
