import type { ReactElement } from 'react';
import { nameFeature } from '../state/exploring.ts';
import { useView } from '../state/store.ts';
import { TextBox } from '../widgets/TextBox.tsx';

/** Names the selected feature. There is no box while the selection is of none, or of several. */
export function NameBox(): ReactElement | undefined {
  const { simplified, selected, names } = useView((view) => view);
  if (selected.rows.size !== 1) return undefined;
  const [row] = selected.rows.members;
  const extremum = simplified.features.extremum[row];
  const onCommit = (text: string): boolean => {
    nameFeature(extremum, text);
    return true;
  };
  return (
    <TextBox
      key={extremum}
      label={`Name of feature ${row + 1}`}
      className="name-box"
      inputMode="text"
      placeholder="Name it"
      value={names.get(row) ?? ''}
      onCommit={onCommit}
    />
  );
}
