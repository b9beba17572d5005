// Which of a result's parts each output is made of. It is loaded on demand, with the encoders.
import { type Content, checkOutput, numbersContent, type OutputKind, treeContent } from '../../export/outputs.ts';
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
    default:
      return treeContent(output, fileName, field, tree, result.simplified());
  }
}
