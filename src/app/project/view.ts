/** From the view on screen to a project, and back. */

import type { Simplification } from '../../features/features.ts';
import { shaping } from '../../pipeline/settings.ts';
import type { Pose } from '../../render/scene/pose.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Fingerprint } from '../session/fingerprint.ts';
import { pruneToShow } from '../session/shown-tree.ts';
import type { Work } from '../session/types.ts';
import { settingsOf } from '../state/command.ts';
import { ArcSet, type ChosenArcs, follow } from '../state/selection.ts';
import type { View } from '../state/store.ts';
import type { ArcEnds, Project } from './file.ts';

const endsOf = ({ nodeVertex, arcDown, arcUp }: Simplified, arc: number): ArcEnds => [
  nodeVertex[arcDown[arc]],
  nodeVertex[arcUp[arc]],
];

export function projectOf(view: View, data: Fingerprint, camera?: Pose): Project {
  const { work, simplified, selections, names, contours } = view;
  const { input } = work.recipe;
  const ends = (chosen?: ChosenArcs): ArcEnds[] =>
    follow(chosen, simplified).arcs.map((arc) => endsOf(simplified, arc));
  return {
    data,
    sample: 'example' in input ? input.example : undefined,
    settings: shaping(settingsOf(view)),
    names: Array.from(names, ([leaf, name]) => ({ leaf, name })),
    selected: ends(selections.selected),
    hidden: ends(selections.hidden),
    isolated: ends(selections.isolated),
    contours: contours.map(({ leaf, value }) => ({ leaf, value })),
    camera,
  };
}

export function restoreView(project: Project, work: Work, pruning: Simplification): Partial<View> {
  const simplified = pruneToShow(work, pruning);
  // A name may have been saved under a feature's leaf, which a minimum size can part from its extremum.
  const { branch, extremum } = simplified.features;
  const extrema = new Map(Array.from(branch, (each, row) => [simplified.branches.leaf[each], extremum[row]]));
  const chosen = (saved: ArcEnds[]): ChosenArcs | undefined => {
    if (!saved.length) return undefined;
    const wanted = new Set(saved.map(String));
    const downs = new Set(saved.map(([down]) => down));
    const isSaved = (arc: number): boolean =>
      downs.has(simplified.nodeVertex[simplified.arcDown[arc]]) && wanted.has(String(endsOf(simplified, arc)));
    return { simplified, arcs: ArcSet.where(simplified, isSaved) };
  };
  return {
    work,
    pruning,
    simplified,
    selections: {
      selected: chosen(project.selected),
      hidden: chosen(project.hidden),
      isolated: chosen(project.isolated),
    },
    names: new Map(project.names.map(({ leaf, name }) => [extrema.get(leaf) ?? leaf, name])),
    contours: project.contours.map(({ leaf, value }, i) => ({ id: i + 1, leaf, value })),
    camera: project.camera,
    focus: undefined,
  };
}
