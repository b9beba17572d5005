import { memo, type ReactElement, useMemo } from 'react';
import { branchColour } from '../../render/colours.ts';
import type { Layout } from '../../tree/layout/layout.ts';
import type { Simplified } from '../../tree/types.ts';
import { clamp } from '../numbers.ts';
import type { ShownTree } from '../session/shown-tree.ts';
import type { IndexSet } from '../state/selection.ts';
import { disc, tenths, triangle } from '../widgets/glyphs.ts';
import type { DrawnArc, Plot } from './plot.ts';
import { MARGIN } from './viewport.ts';

/** Path data by colour: a few long paths are far quicker than thousands of elements. */
class Paths extends Map<string, string> {
  add(colour: string, data: string): void {
    this.set(colour, (this.get(colour) ?? '') + data);
  }

  filled(): ReactElement[] {
    return [...this].map(([colour, data]) => <path key={colour} d={data} fill={colour} />);
  }
}

function bar({ x, top, bottom, width }: DrawnArc, least = 0): string {
  const across = tenths(Math.max(width, least));
  return `M${tenths(x - across / 2)} ${tenths(top)}h${across}V${tenths(Math.max(bottom, top + least))}h${-across}z`;
}

function tip({ layout, projection: { x, y, pitch } }: Plot, branch: number, end: 'leaf' | 'saddle'): string {
  const height = (end === 'leaf' ? layout.leafHeight : layout.saddleHeight)[branch];
  const up = (layout.rising[branch] === 1) === (end === 'leaf');
  return triangle(x(branch), y(height), Math.round(clamp(pitch / 2, 2, 5)), up);
}

const leafSegment = ({ rising, firstSegment }: Layout, branch: number): number =>
  rising[branch] ? firstSegment[branch + 1] - 1 : firstSegment[branch];

function trace(simplified: Simplified, scene: Plot, hidden: IndexSet) {
  const { layout, projection, branches, arcs } = scene;
  const { x, y, pitch } = projection;
  const [shapes, joins, links] = [new Paths(), new Paths(), new Paths()];
  const saddles = ['', ''];
  for (const drawn of arcs) {
    const paths = drawn.segment === leafSegment(layout, drawn.branch) ? shapes : joins;
    paths.add(hidden.has(drawn.arc) ? 'var(--line)' : branchColour(simplified, drawn.branch), bar(drawn));
  }
  for (const branch of branches) {
    const colour = hidden.has(layout.segmentArc[leafSegment(layout, branch)])
      ? 'var(--line)'
      : branchColour(simplified, branch);
    const [parent, level] = [layout.parent[branch], y(layout.saddleHeight[branch])];
    shapes.add(colour, tip(scene, branch, 'leaf'));
    if (parent < 0) shapes.add(colour, tip(scene, branch, 'saddle'));
    else {
      links.add(colour, `M${tenths(x(branch))} ${tenths(level)}H${tenths(Math.max(x(parent), MARGIN.left))}`);
      if (pitch >= 4 && x(parent) >= MARGIN.left) saddles[layout.rising[branch]] += disc(x(parent), level, 2.25);
    }
  }
  return { shapes, joins, links, saddles };
}

interface Props {
  simplified: ShownTree;
  scene: Plot;
  hidden: IndexSet;
  /** A flag for each segment. */
  chosen: Uint8Array;
}

/** The tree's ink. It uses attributes and not classes, so that it can be saved as it is. */
export const Drawing = memo(function Drawing({ simplified, scene, hidden, chosen }: Props): ReactElement {
  const { shapes, joins, links, saddles } = useMemo(
    () => trace(simplified, scene, hidden),
    [simplified, scene, hidden],
  );
  const lit = new Paths();
  for (const drawn of scene.arcs)
    if (chosen[drawn.segment])
      lit.add(branchColour(simplified, drawn.branch), bar(drawn, clamp(scene.projection.pitch, 1.5, 4)));
  for (const branch of scene.branches)
    if (chosen[leafSegment(scene.layout, branch)])
      lit.add(branchColour(simplified, branch), tip(scene, branch, 'leaf'));
  const roomy = scene.projection.pitch >= 4;
  return (
    <g pointerEvents="none">
      <g opacity={lit.size ? (roomy ? 0.5 : 0.3) : 1}>
        <g fill="none" strokeWidth={roomy ? 1.25 : 0.5} opacity={roomy ? 0.9 : 0.5}>
          {[...links].map(([colour, data]) => (
            <path key={colour} d={data} stroke={colour} />
          ))}
        </g>
        <g opacity={simplified.objects ? 1 : 0.45}>{joins.filled()}</g>
        {shapes.filled()}
      </g>
      <g stroke="var(--text)" strokeWidth={roomy ? 2.5 : 0.4} strokeLinejoin="round" paintOrder="stroke">
        {lit.filled()}
      </g>
      <path d={saddles[0]} fill="var(--panel)" stroke="var(--text)" />
      <path d={saddles[1]} fill="var(--text)" />
    </g>
  );
});
