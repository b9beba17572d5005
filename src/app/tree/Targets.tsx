import { type ReactElement, useLayoutEffect, useRef } from 'react';
import { branchColour } from '../../render/colours.ts';
import type { ShownTree } from '../session/shown-tree.ts';
import { afterPaint } from '../widgets/afterPaint.ts';
import { tenths } from '../widgets/glyphs.ts';
import { featureNumber } from './describe.ts';
import type { Plot } from './plot.ts';

/** Of the arc at this index of a plot. */
export function targetId({ arcs, branches }: Plot, index: number): string {
  const { branch } = arcs[index];
  return idOf(branches.indexOf(branch), index - arcs.findIndex((arc) => arc.branch === branch));
}

const idOf = (chain: number, place: number): string => `drawn-arc-${chain}-${place}`;

interface Target {
  element: SVGPathElement;
  /** The element's attributes, which are quicker to compare here. */
  has: Record<string, string | number | boolean>;
}

function set({ element, has }: Target, name: string, value: string | number | boolean): void {
  if (has[name] === value) return;
  has[name] = value;
  element.setAttribute(name, String(value));
}

/** Gives each drawn branch a chain of as many targets as it has arcs. Returns them in the order of the arcs. */
function arrange(chains: Target[][], { arcs, branches }: Plot, group: Element): Target[] {
  for (const { element } of chains.splice(branches.length).flat()) element.remove();
  let last: Element | undefined;
  for (let index = 0, first = 0; index < branches.length; index++) {
    let end = first;
    while (arcs[end]?.branch === branches[index]) end++;
    const chain = chains[index] ?? [];
    for (const { element } of chain.splice(end - first)) element.remove();
    last = chain.at(-1)?.element ?? last;
    while (chain.length < end - first) {
      const element = document.createElementNS('http://www.w3.org/2000/svg', 'path');
      element.id = idOf(index, chain.length);
      element.setAttribute('role', 'option');
      if (last) last.after(element);
      else group.append(element);
      chain.push({ element, has: {} });
      last = element;
    }
    [chains[index], first] = [chain, end];
  }
  return chains.flat();
}

/** To place and name more targets than this would hold up the drawing, so that follows once it is on screen. */
const FEW_TARGETS = 400;

/** The arc of a target, unless the targets still lie where an earlier drawing had them. */
export const arcOfTarget = ({ dataset, parentElement }: SVGElement): string | undefined =>
  parentElement?.dataset.behind === 'true' ? undefined : dataset.arc;

function describe(targets: Target[], { arcs, targetWidth, layout }: Plot, simplified: ShownTree): void {
  const width = tenths(targetWidth);
  arcs.forEach(({ segment, branch, x, targetTop, targetBottom, yields }, index) => {
    const target = targets[index];
    const part = layout.firstSegment[branch + 1] - segment;
    set(target, 'aria-label', `Part ${part} of feature ${featureNumber(simplified, branch)}`);
    set(target, 'd', `M${tenths(x - width / 2)} ${tenths(targetTop)}h${width}V${tenths(targetBottom)}h${-width}z`);
    set(target, 'fill', branchColour(simplified, branch));
    set(target, 'pointer-events', yields ? 'none' : 'auto');
  });
}

interface Props {
  simplified: ShownTree;
  scene: Plot;
  /** A flag for each segment. */
  chosen: Uint8Array;
}

/**
 * An element for each drawn arc, for the pointer and for screen readers. They are updated by hand, since React would
 * take half of a slider step's time over thousands of them. A branch keeps its own, so that most attributes stay.
 */
export function Targets({ simplified, scene, chosen }: Props): ReactElement {
  const group = useRef<SVGGElement>(null);
  const held = useRef({ chains: [] as Target[][], targets: [] as Target[] }).current;
  useLayoutEffect(() => {
    const element = group.current as SVGGElement;
    held.targets = arrange(held.chains, scene, element);
    for (const [index, { arc }] of scene.arcs.entries()) set(held.targets[index], 'data-arc', arc);
    const follow = (): void => {
      describe(held.targets, scene, simplified);
      element.dataset.behind = 'false';
    };
    if (scene.arcs.length <= FEW_TARGETS) return follow();
    element.dataset.behind = 'true';
    return afterPaint(follow);
  }, [held, simplified, scene]);
  useLayoutEffect(() => {
    for (const [index, { segment }] of scene.arcs.entries())
      set(held.targets[index], 'aria-selected', chosen[segment] === 1);
  }, [held, scene, chosen]);
  return <g ref={group} />;
}
