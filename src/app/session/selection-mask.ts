/** In the session worker: a mask that is 1 where the selection is, and 0 elsewhere. */
import type { Volume } from '../../export/volumes.ts';
import type { Simplification } from '../../features/features.ts';
import type { Segmentation } from '../../pipeline/segmentation.ts';
import { leafArc } from '../../tree/branches.ts';
import { arcsTable, translated } from '../../tree/segment/labels.ts';

/** With cores it holds the arcs given. Otherwise it holds the features whose leaf arcs are among them. */
export async function selectionContent(
  segmentation: Segmentation,
  simplification: Simplification,
  arcs: number[],
  name: string,
): Promise<Volume> {
  segmentation.checkVolume(name);
  const result = segmentation.at(simplification);
  const simplified = result.simplified();
  const isSelected = new Int32Array(simplified.arcDown.length);
  for (const arc of arcs) isSelected[arc] = 1;
  const mask = { kind: 'mask', field: segmentation.vertices.geometry, values: segmentation.values } as const;
  if (simplification.regions === 'cores')
    return { ...mask, samples: segmentation.arcs.runs(translated(arcsTable(simplified), isSelected, 0)) };
  const { atoms, rows, features } = await result.segments();
  const byRow = features.branch.map((branch) => isSelected[leafArc(simplified, branch)]);
  return { ...mask, samples: atoms.runs(translated(rows, byRow, 0)) };
}
