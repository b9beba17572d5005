import type { ReactElement } from 'react';
import { valueAtHeight } from '../../tree/layout/layout.ts';
import { clamp, formatCount, formatNumber } from '../numbers.ts';
import type { ShownTree } from '../session/shown-tree.ts';
import { useView } from '../state/store.ts';
import type { Size } from '../widgets/useSize.ts';
import { endNames, featureTitle } from './describe.ts';
import type { DrawnArc, Plot } from './plot.ts';

interface Props {
  simplified: ShownTree;
  scene: Plot;
  drawn: DrawnArc;
  size: Size;
}

/** The card beside the arc under the pointer, or the one that the keyboard has reached. */
export function ArcDetails({ simplified, scene: { layout }, drawn, size }: Props): ReactElement {
  const { arc, segment, branch, x, top, bottom, samples } = drawn;
  const name = useView((view) => view.names.get(simplified.features.rowOf[branch]));
  const span = layout.range[1] - layout.range[0];
  const value = (height: number): string => formatNumber(valueAtHeight(layout.range, height), span);
  const names = endNames(simplified, arc);
  const side = x > size.width / 2 ? { right: size.width - x + 20 } : { left: x + 20 };
  return (
    <div role="tooltip" className="card" style={{ ...side, top: clamp((top + bottom) / 2 - 50, 0, size.height - 110) }}>
      <strong>
        {featureTitle(simplified, branch)}, arc {arc}
        {name && ` · ${name}`}
      </strong>
      <dl className="facts">
        <dt>Up to {names.up}</dt>
        <dd>{value(layout.segmentHigh[segment])}</dd>
        <dt>Down to {names.down}</dt>
        <dd>{value(layout.segmentLow[segment])}</dd>
        <dt>Samples on the arc</dt>
        <dd>{formatCount(samples)}</dd>
        <dt>Persistence</dt>
        <dd>{formatNumber(simplified.branches.persistence[branch])}</dd>
      </dl>
    </div>
  );
}
