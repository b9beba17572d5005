import type { ReactElement } from 'react';
import { leafArc } from '../../tree/branches.ts';
import { formatNumber, plural } from '../numbers.ts';
import { addContour } from '../state/contours.ts';
import { clearSelection, hideSelection, isolateSelection, selectSubtrees, showAll } from '../state/exploring.ts';
import { currentView, useView, type View } from '../state/store.ts';
import { endNames, featureTitle } from './describe.ts';
import { NameBox } from './NameBox.tsx';

function describeSelection({ work, simplified, selected, selections }: View): string {
  if (!selected.size)
    return selections.selected
      ? 'The selected feature is pruned at this threshold.'
      : 'Click an arc to select it. Double-click for its contour at that height.';
  if (simplified.basins) {
    // An arc's samples are not the object's, which the table counts.
    const { branch, rowOf } = simplified.features;
    const branches = new Set(
      selected.arcs.map((arc) => branch[rowOf[simplified.arcBranch[arc]]] ?? simplified.arcBranch[arc]),
    );
    const [first] = branches;
    return branches.size > 1
      ? `${plural(branches.size, 'whole object')} selected`
      : `${featureTitle(simplified, first)}, as a whole object · persistence ${formatNumber(simplified.branches.persistence[first])}`;
  }
  let samples = 0;
  for (const arc of selected.arcs) samples += simplified.sizes[arc];
  if (selected.size > 1) return `${plural(selected.size, 'arc')} selected · ${plural(samples, 'sample')}`;
  const arc = selected.arcs[0];
  const [lowest, highest] = work.analysis.ranking.range;
  const value = (node: number): string => formatNumber(simplified.nodeValue[node], highest - lowest);
  const { down, up } = endNames(simplified, arc);
  const ends = `${down} ${value(simplified.arcDown[arc])} to ${up} ${value(simplified.arcUp[arc])}`;
  const branch = simplified.arcBranch[arc];
  const part = arc === leafArc(simplified, branch) ? 'core' : 'not core';
  return `${featureTitle(simplified, branch)}, arc ${arc} (${part}) · ${ends} · ${plural(samples, 'sample')}`;
}

/** Of several arcs, the tallest on the most persistent branch gets the contour. */
function contourOnSelection(): void {
  const { simplified, selected } = currentView();
  const { arcBranch, nodeValue, arcDown, arcUp } = simplified;
  const height = (arc: number): number => nodeValue[arcUp[arc]] - nodeValue[arcDown[arc]];
  addContour(
    selected.arcs.reduce((best, arc) =>
      (arcBranch[arc] - arcBranch[best] || height(best) - height(arc)) < 0 ? arc : best,
    ),
  );
}

const ACTIONS = [
  { name: 'Subtree', hint: 'Also select all that lies beyond, toward the leaves', run: selectSubtrees },
  { name: 'Isolate', hint: 'Show only the selection', run: isolateSelection },
  { name: 'Hide', hint: 'Hide the selection', run: hideSelection },
  { name: 'Add contour', hint: 'Show one contour of this arc as a surface', run: contourOnSelection },
  { name: 'Clear', hint: 'Select nothing', run: clearSelection },
];

export function SelectionBar(): ReactElement {
  const view = useView((whole) => whole);
  const { selected, selections } = view;
  return (
    <div className="selection-bar">
      <p role="status" aria-label="Selection" className={selected.size ? 'ellipsis' : 'ellipsis muted'}>
        {describeSelection(view)}
      </p>
      <div className="row">
        {ACTIONS.map(({ name, hint, run }) => (
          <button key={name} type="button" title={hint} disabled={!selected.size} onClick={run}>
            {name}
          </button>
        ))}
        <NameBox />
        {(selections.hidden || selections.isolated) && (
          <button type="button" className="push primary" onClick={showAll}>
            Show all
          </button>
        )}
      </div>
    </div>
  );
}
