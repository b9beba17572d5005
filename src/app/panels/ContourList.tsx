import type { ReactElement } from 'react';
import { branchColour } from '../../render/colours.ts';
import type { Contour } from '../../tree/types.ts';
import { formatNumber, plural } from '../numbers.ts';
import { branchRange, moveContour, removeContour, useContours } from '../state/contours.ts';
import { useView } from '../state/store.ts';
import { featureTitle } from '../tree/describe.ts';
import { TextBox } from '../widgets/TextBox.tsx';

const describe = ({ triangles, lines }: Contour): string =>
  lines.length ? plural(lines.length / 2, 'segment') : plural(triangles.length / 3, 'triangle');

export function ContourList(): ReactElement {
  const contours = useContours();
  const simplified = useView((view) => view.simplified);
  if (!contours.length)
    return (
      <p className="empty">
        Double-click an arc in the tree to see the one contour that it has at that height. Then drag its knob along the
        branch.
      </p>
    );
  return (
    <ul className="sheet contour-list" aria-label="Contours">
      {contours.map(({ id, branch, value, surface }) => {
        const [low, high] = branch < 0 ? [0, 0] : branchRange(simplified, branch);
        const type = (text: string): boolean => {
          const acceptable = text !== '' && Number(text) >= low && Number(text) <= high;
          if (acceptable) moveContour(id, Number(text));
          return acceptable;
        };
        return (
          <li key={id} className="row">
            <span className="knob" style={branch < 0 ? undefined : { borderColor: branchColour(simplified, branch) }}>
              {id}
            </span>
            {branch < 0 ? (
              <span className="muted grow">Its feature is pruned, or gone with these settings.</span>
            ) : (
              <>
                {featureTitle(simplified, branch)} at
                <TextBox
                  expects={`a number from ${formatNumber(low, high - low)} to ${formatNumber(high, high - low)}`}
                  label={`Value of contour ${id}`}
                  value={formatNumber(value, high - low)}
                  onCommit={type}
                />
                <span className="muted grow ellipsis">
                  {surface?.value === value ? describe(surface.contour) : 'extracting…'}
                </span>
              </>
            )}
            <button
              type="button"
              className="quiet"
              aria-label={`Remove contour ${id}`}
              onClick={() => removeContour(id)}
            >
              Remove
            </button>
          </li>
        );
      })}
    </ul>
  );
}
