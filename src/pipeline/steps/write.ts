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
import { measureLabels } from '../../tree/measure/measures.ts';
import { flatten } from '../../tree/simplify/flatten.ts';
import type { Products } from '../pipeline.ts';
import type { Result } from '../results.ts';

export { contentBytes } from '../../export/outputs.ts';

export async function contentOf(
  output: OutputKind,
  fileName: string,
  { prepared: { field }, tree }: Pick<Products, 'prepared' | 'tree'>,
  result: Omit<Result, 'content' | 'write'>,
): Promise<Content> {
  checkOutput(output, fileName, field);
  switch (output) {
    case 'labels':
      return numbersContent(fileName, field, result.labels(), result.skeleton());
    case 'mask':
      return numbersContent(fileName, field, await result.mask());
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
