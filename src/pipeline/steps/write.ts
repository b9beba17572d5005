// Which of a result's parts each output is made of. It is loaded on demand, with the encoders.
import {
  type Content,
  checkOutput,
  numbersContent,
  type OutputKind,
  tableContent,
  treeContent,
  valuesContent,
} from '../../export/outputs.ts';
import { verticesOf } from '../../field/vertices.ts';
import type { SampleRuns } from '../../io/writers/runs.ts';
import { measureLabels } from '../../tree/measure/measures.ts';
import { arcPainting, corePainting, type Painting, paint } from '../../tree/segment/labels.ts';
import { flatten } from '../../tree/simplify/flatten.ts';
import type { Products } from '../pipeline.ts';
import type { Result } from '../results.ts';
import type { Simplification } from './simplify.ts';

export { contentBytes } from '../../export/outputs.ts';

const RUN = 2 ** 18;

/** Painted as they are written: to fill new memory with all of them would take longer than the painting. */
const paintedRuns = (painting: Painting, labels: Int32Array): SampleRuns => ({
  type: 'int32',
  length: labels.length,
  whole: () => paint(painting, labels),
  *runs() {
    const room = new Int32Array(Math.min(RUN, labels.length));
    for (let first = 0; first < labels.length; first += RUN) {
      const part = labels.subarray(first, first + RUN);
      yield paint(painting, part, first, room.subarray(0, part.length));
    }
  },
});

export async function contentOf(
  output: OutputKind,
  fileName: string,
  { prepared: { field }, tree }: Pick<Products, 'prepared' | 'tree'>,
  result: Omit<Result, 'labels' | 'content' | 'write'>,
  regions: Simplification['regions'],
): Promise<Content> {
  checkOutput(output, fileName, field);
  switch (output) {
    case 'labels': {
      const skeleton = result.skeleton();
      const labels = skeleton === tree ? tree.labels : paintedRuns(arcPainting(result.simplified()), tree.labels);
      return numbersContent(fileName, field, labels, skeleton);
    }
    case 'mask': {
      const mask =
        regions === 'cores' ? paintedRuns(corePainting(result.simplified()), tree.labels) : await result.mask();
      return numbersContent(fileName, field, mask);
    }
    case 'simplified':
      return valuesContent({ ...field, floor: undefined, ceiling: undefined }, flatten(field, tree, result.skeleton()));
    case 'features':
      return tableContent(fileName, await result.features());
    default: {
      const simplified = result.simplified();
      return treeContent(output, fileName, verticesOf(field), simplified, () => measureLabels(field, tree, simplified));
    }
  }
}
