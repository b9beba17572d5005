import type { ReactElement } from 'react';
import { nameFeature } from '../state/exploring.ts';
import { useView } from '../state/store.ts';
import { TextBox } from '../widgets/TextBox.tsx';
import { extremumOf, featureNumber } from './describe.ts';

/** Names the selected feature. There is no box while the selection is of none, or of several. */
export function NameBox(): ReactElement | undefined {
  const { simplified, selected, names } = useView((view) => view);
  const branch = simplified.arcBranch[selected.arcs[0]];
  if (!selected.size || selected.arcs.some((arc) => simplified.arcBranch[arc] !== branch)) return undefined;
  const extremum = extremumOf(simplified, branch);
  if (extremum < 0) return undefined;
  const onCommit = (text: string): boolean => {
    nameFeature(extremum, text);
    return true;
  };
  return (
    <TextBox
      key={extremum}
      label={`Name of feature ${featureNumber(simplified, branch)}`}
      className="name-box"
      inputMode="text"
      placeholder="Name it"
      value={names.get(extremum) ?? ''}
      onCommit={onCommit}
    />
  );
}
