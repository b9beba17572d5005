// Which of a result's parts each output is made of. It is loaded on demand, with the encoders.

import {
  type Content,
  checkOutput,
  isVolumeKind,
  type OutputKind,
  tableContent,
  treeContent,
} from '../../export/outputs.ts';
import { arcTable, branchTable, nodeTable } from '../../export/tables.ts';
import { regionTypes } from '../../export/ttk.ts';
import type { Table } from '../../io/writers/table.ts';
import { finishSums, type Measures } from '../../tree/measure/sums.ts';
import { arcsTable } from '../../tree/segment/labels.ts';
import type { Simplified } from '../../tree/types.ts';
import type { Provider } from '../provider.ts';
import type { Result } from '../segmentation.ts';
import { measureContacts } from './measure.ts';

export { contentBytes } from '../../export/outputs.ts';

export async function contentOf(
  kind: OutputKind,
  fileName: string,
  provider: Provider,
  result: Result,
): Promise<Content> {
  const { vertices, values } = provider;
  const field = vertices.geometry;
  checkOutput(kind, fileName, field);
  if (isVolumeKind(kind)) provider.checkVolume(fileName);
  switch (kind) {
    case 'labels': {
      const types = /\.vt[iu]$/i.test(fileName) ? regionTypes(result.skeleton()) : undefined;
      return { kind, field, values, samples: result.labels(), regionTypes: types };
    }
    case 'mask':
      return { kind, field, values, samples: await result.mask() };
    case 'simplified':
      return { kind, field, samples: await provider.flatten(result.skeleton()) };
    case 'features':
    case 'contacts':
      return tableContent(fileName, await tableOf(kind, provider, result));
    default: {
      const simplified = result.simplified();
      return treeContent(kind, fileName, vertices, simplified, () => measureArcs(provider, simplified));
    }
  }
}

const measureArcs = async ({ arcs }: Provider, simplified: Simplified): Promise<Measures> =>
  finishSums((await arcs.tally('prepared', arcsTable(simplified), simplified.arcDown.length)).sums);

/** What an output that is no volume holds as .csv or .json. */
export async function tableOf(kind: OutputKind, provider: Provider, result: Result): Promise<Table> {
  switch (kind) {
    case 'features':
      return result.table();
    case 'contacts':
      return measureContacts(provider, await result.segments());
    case 'arcs':
      return arcTable(provider.vertices, result.simplified(), await measureArcs(provider, result.simplified()));
    case 'nodes':
      return nodeTable(provider.vertices, result.simplified());
    case 'branches':
      return branchTable(provider.vertices, result.simplified());
    default:
      throw new RangeError(`The output "${kind}" is no table.`);
  }
}
