/** In the session worker: a mask that is 1 where the selection is, and 0 elsewhere. */
import type { Volume } from '../../export/volumes.ts';
import type { Simplification } from '../../features/features.ts';
import type { Segmentation } from '../../pipeline/segmentation.ts';
import { arcsTable, translated } from '../../tree/segment/labels.ts';

/** Arcs, or the features in some rows. */
export type SelectedRegions = number[] | { rows: number[] };

export async function selectionContent(
  segmentation: Segmentation,
  simplification: Simplification,
  regions: SelectedRegions,
  name: string,
): Promise<Volume> {
  segmentation.checkVolume(name);
  const result = segmentation.at(simplification);
  const mask = { kind: 'mask', field: segmentation.vertices.geometry, values: segmentation.values } as const;
  const flags = (length: number, chosen: number[]): Int32Array => {
    const all = new Int32Array(length);
    for (const index of chosen) all[index] = 1;
    return all;
  };
  if (Array.isArray(regions)) {
    const simplified = result.simplified();
    const table = translated(arcsTable(simplified), flags(simplified.arcDown.length, regions), 0);
    return { ...mask, samples: segmentation.arcs.runs(table) };
  }
  const { atoms, rows, features } = await result.segments();
  return { ...mask, samples: atoms.runs(translated(rows, flags(features.branch.length, regions.rows), 0)) };
}
