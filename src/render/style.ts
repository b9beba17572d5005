import { branchHue, NO_HUE } from './colours.ts';
import type { Regions } from './regions.ts';

/** How a region is drawn, packed for the shaders: its place in the palette, and these bits. */
export const STYLE = { HUE: 255, SOLID: 256, SELECTED: 512, HIDDEN: 1024, SLIGHT: 2048 } as const;

export function styleOf({ simplified, selected, hidden }: Regions, arc: number): number {
  const states =
    (selected.size && selected.flags[arc] ? STYLE.SELECTED : 0) | (hidden.size && hidden.flags[arc] ? STYLE.HIDDEN : 0);
  const hue = branchHue(simplified, simplified.arcBranch[arc]);
  return hue === NO_HUE ? STYLE.HIDDEN : hue | states;
}

/** What a surface is: the domain itself, the boundary of a solid one, or the face that the clipping plane bares. */
export const ROLE = { SHEET: 0, SKIN: 1, SECTION: 2 } as const;

/**
 * Surfaces are drawn in turns: what is opaque, what is seen through, and the selection where it is covered.
 * For vtk.js's volume mapper, the depth of what is opaque comes before them.
 */
export const LAYER = { OPAQUE: 0, GLASS: 1, COVERED: 2, DEPTH: 3 } as const;
