// Which of a result's parts each output is made of. It is loaded on demand, with the encoders.
import {
  type Content,
  checkOutput,
  isVolumeKind,
  type OutputKind,
  tableContent,
  treeContent,
} from '../../export/outputs.ts';
import { regionTypes } from '../../export/ttk.ts';
import { finishSums, type Measures } from '../../tree/measure/sums.ts';
import { arcsTable } from '../../tree/segment/labels.ts';
import type { Provider } from '../provider.ts';
import type { Result } from '../segmentation.ts';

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
      return tableContent(fileName, await result.table());
    default: {
      const simplified = result.simplified();
      const measure = async (): Promise<Measures> =>
        finishSums((await provider.arcs.tally('prepared', arcsTable(simplified), simplified.arcDown.length)).sums);
      return treeContent(kind, fileName, vertices, simplified, measure);
    }
  }
}
