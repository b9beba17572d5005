import { type ReactElement, useLayoutEffect, useRef } from 'react';
import { branchColour } from '../../render/colours.ts';
import type { ShownTree } from '../session/shown-tree.ts';
import { featureNumber } from './describe.ts';
import type { Plot } from './plot.ts';

export const targetId = (index: number): string => `drawn-arc-${index}`;

interface Target {
  element: SVGRectElement;
  /** The element's attributes, which are quicker to compare here. */
  has: Record<string, string | number | boolean>;
}

function set({ element, has }: Target, name: string, value: string | number | boolean): void {
  if (has[name] === value) return;
  has[name] = value;
  element.setAttribute(name, String(value));
}

function resize(targets: Target[], count: number, group: Element): void {
  for (const { element } of targets.splice(count)) element.remove();
  while (targets.length < count) {
    const element = document.createElementNS('http://www.w3.org/2000/svg', 'rect');
    element.id = targetId(targets.length);
    element.setAttribute('role', 'option');
    group.append(element);
    targets.push({ element, has: {} });
  }
}

interface Props {
  simplified: ShownTree;
  scene: Plot;
  /** A flag for each segment. */
  chosen: Uint8Array;
}

/**
 * An element for each drawn arc, for the pointer and for screen readers. They are updated by hand, since React would
 * take half of a slider step's time over thousands of them.
 */
export function Targets({ simplified, scene, chosen }: Props): ReactElement {
  const group = useRef<SVGGElement>(null);
  const targets = useRef<Target[]>([]).current;
  useLayoutEffect(() => {
    const { arcs, targetWidth, layout } = scene;
    resize(targets, arcs.length, group.current as Element);
    arcs.forEach(({ arc, segment, branch, x, targetTop, targetBottom, yields }, index) => {
      const target = targets[index];
      const part = layout.firstSegment[branch + 1] - segment;
      set(target, 'aria-label', `Part ${part} of feature ${featureNumber(simplified, branch)}`);
      set(target, 'data-arc', arc);
      set(target, 'x', x - targetWidth / 2);
      set(target, 'y', targetTop);
      set(target, 'width', targetWidth);
      set(target, 'height', targetBottom - targetTop);
      set(target, 'fill', branchColour(simplified, branch));
      set(target, 'pointer-events', yields ? 'none' : 'auto');
    });
  }, [targets, simplified, scene]);
  useLayoutEffect(() => {
    for (const [index, { segment }] of scene.arcs.entries())
      set(targets[index], 'aria-selected', chosen[segment] === 1);
  }, [targets, scene, chosen]);
  return <g ref={group} />;
}
