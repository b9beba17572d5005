import type { ReactElement } from 'react';
import { leafArc } from '../../tree/branches.ts';
import { formatNumber, plural } from '../numbers.ts';
import { RestingNote } from '../panels/WorkNotes.tsx';
import { addContour } from '../state/contours.ts';
import { beginSplit, clearEdits, dropSelection, joinSelection } from '../state/correcting.ts';
import { clearSelection, hideSelection, isolateSelection, selectSubtrees, showAll } from '../state/exploring.ts';
import { currentView, useStore, useView, type View } from '../state/store.ts';
import { endNames, featureTitle } from './describe.ts';
import { NameBox } from './NameBox.tsx';
import { SplitBar } from './SplitBar.tsx';

function describeSelection({ work, simplified, selected: { arcs, rows }, marks }: View): string {
  if (!arcs.size)
    return marks.selected.length
      ? 'The selected feature is pruned at this threshold.'
      : 'Click an arc to select it. Double-click for its contour at that height.';
  if (simplified.objects && rows.size) {
    // An arc's samples are not the object's, which the table counts.
    const [row] = rows.members;
    const persistence = simplified.branches.persistence[simplified.features.branch[row]];
    return rows.size > 1
      ? `${plural(rows.size, 'whole object')} selected`
      : `Feature ${row + 1}, as a whole object · persistence ${formatNumber(persistence)}`;
  }
  let samples = 0;
  for (const arc of arcs.members) samples += simplified.sizes[arc];
  if (arcs.size > 1) return `${plural(arcs.size, 'arc')} selected · ${plural(samples, 'sample')}`;
  const arc = arcs.members[0];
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
    selected.arcs.members.reduce((best, arc) =>
      (arcBranch[arc] - arcBranch[best] || height(best) - height(arc)) < 0 ? arc : best,
    ),
  );
}

const ACTIONS = [
  { name: 'Subtree', hint: 'Also select all that lies beyond, toward the leaves', run: selectSubtrees },
  { name: 'Isolate', hint: 'Show only the selection', run: isolateSelection },
  {
    name: 'Hide',
    hint: 'Hide the selection from view. It stays in the count, the table and the mask',
    run: hideSelection,
  },
  { name: 'Add contour', hint: 'Show one contour of this arc as a surface', run: contourOnSelection },
  { name: 'Clear', hint: 'Select nothing', run: clearSelection },
];

/** Each is for a selection of so many features. */
const CORRECTIONS = [
  { name: 'Drop', hint: 'Make the selected features background', run: dropSelection, least: 1, most: Infinity },
  {
    name: 'Join',
    hint: 'Make the selected features one. Shift-click selects several',
    run: joinSelection,
    least: 2,
    most: Infinity,
  },
  { name: 'Split', hint: 'Part the selected feature, by a click in each part', run: beginSplit, least: 1, most: 1 },
];

export function SelectionBar(): ReactElement {
  const view = useView((whole) => whole);
  const isSplitting = useStore((state) => state.splitting !== undefined);
  if (isSplitting) return <SplitBar />;
  const { selected, hidden, marks } = view;
  const { arcs, rows } = selected;
  const isUnseen = arcs.size > 0 && arcs.members.every((arc) => hidden.arcs.has(arc));
  return (
    <div className="selection-bar">
      <RestingNote />
      <p role="status" aria-label="Selection" className={arcs.size ? 'ellipsis' : 'ellipsis muted'}>
        {isUnseen && 'Hidden; Show all brings it back · '}
        {describeSelection(view)}
      </p>
      <div className="row">
        {ACTIONS.map(({ name, hint, run }) => (
          <button key={name} type="button" title={hint} disabled={!arcs.size} onClick={run}>
            {name}
          </button>
        ))}
        {marks.hidden.length + marks.isolated.length > 0 && (
          <button type="button" className="push primary" onClick={showAll}>
            Show all
          </button>
        )}
      </div>
      <div className="row">
        {CORRECTIONS.map(({ name, hint, run, least, most }) => (
          <button key={name} type="button" title={hint} disabled={rows.size < least || rows.size > most} onClick={run}>
            {name}
          </button>
        ))}
        <NameBox />
        {marks.edits.length > 0 && (
          <button
            type="button"
            className="push quiet"
            title="Take back every Drop, Join and Split"
            onClick={clearEdits}
          >
            Revert {plural(marks.edits.length, 'edit')}
          </button>
        )}
      </div>
    </div>
  );
}
