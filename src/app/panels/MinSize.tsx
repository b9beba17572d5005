import type { ReactElement } from 'react';
import { boundsOf, setBounds } from '../state/conditions.ts';
import { setPruning } from '../state/simplifying.ts';
import { useView } from '../state/store.ts';
import { TextBox } from '../widgets/TextBox.tsx';

function box(name: string, hint: string, samples: number | undefined, set: (samples: number) => void): ReactElement {
  const onCommit = (text: string): boolean => {
    if (!/^\d{0,15}$/.test(text)) return false;
    set(Number(text));
    return true;
  };
  return (
    <>
      <span className="muted" title={hint}>
        {name}
      </span>
      <TextBox
        label={`${name} in samples`}
        className="text-box size"
        expects="a whole number of samples"
        placeholder="samples"
        value={samples ? String(samples) : ''}
        onCommit={onCommit}
      />
    </>
  );
}

/** For cores it prunes the tree. For whole objects it is a condition, and a pruning shows beside it while there is one. */
export function MinSize(): ReactElement {
  const { minSize, regions, where } = useView((view) => view.asked);
  const pruning = (name: string): ReactElement =>
    box(name, 'Prunes features whose core has fewer samples', minSize, (minSize) => setPruning({ minSize }));
  if (regions === 'cores') return pruning('Min. size');
  return (
    <>
      {minSize > 0 && pruning('Min. core')}
      {box('Min. size', 'Leaves out objects that have fewer samples', boundsOf(where, 'size').from, (from) =>
        setBounds('size', { from: from || undefined }),
      )}
    </>
  );
}
