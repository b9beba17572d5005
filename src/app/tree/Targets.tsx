import { memo, type ReactElement } from 'react';
import { branchColour } from '../../render/colours.ts';
import type { Simplified } from '../../tree/types.ts';
import { featureNumber } from './describe.ts';
import type { Scene } from './scene.ts';

export const targetId = (index: number): string => `drawn-arc-${index}`;

interface Props {
  simplified: Simplified;
  scene: Scene;
  /** A flag for each segment. */
  chosen: Uint8Array;
}

/** An element for each drawn arc, for the pointer and for screen readers. They are reused by position. */
export const Targets = memo(function Targets({ simplified, scene, chosen }: Props): ReactElement[] {
  const { arcs, targetWidth } = scene;
  return arcs.map(({ arc, segment, branch, x, targetTop, targetBottom, yields }, index) => (
    <rect
      key={targetId(index)}
      id={targetId(index)}
      role="option"
      aria-label={`Arc ${arc} of feature ${featureNumber(simplified, branch)}`}
      aria-selected={chosen[segment] === 1}
      data-arc={arc}
      pointerEvents={yields ? 'none' : undefined}
      x={x - targetWidth / 2}
      y={targetTop}
      width={targetWidth}
      height={targetBottom - targetTop}
      fill={branchColour(simplified, branch)}
    />
  ));
});
