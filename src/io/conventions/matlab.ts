// MATLAB 7.3 (.mat). A sparse matrix is a group of its values and their indices, none of which is a field.
import { quote, unsupported } from '../reader.ts';
import { isPlane, readVariables } from '../readers/variables/read.ts';
import { type ContainerConvention, parentOf } from './container.ts';

export const readMatlab: ContainerConvention = async ({ file, listed, attributesOf }, context) => {
  const sparse = listed
    .filter(({ name }) => name.endsWith('/jc'))
    .map(({ name }) => parentOf(name))
    .filter((group) => 'MATLAB_sparse' in attributesOf(group));
  const asked = context.array?.replace(/^\//, '');
  if (sparse.length === 0 || listed.some(({ name }) => name === asked)) return undefined;
  const others = listed.filter(({ name }) => !sparse.includes(parentOf(name)));
  const refused = sparse.find((name) => name === asked) ?? (others.some(isPlane) ? undefined : sparse[0]);
  if (refused)
    throw unsupported(file, `MATLAB's sparse matrix ${quote(refused)}`, `Save full(${refused.slice(0, 60)}) instead`);
  const parsed = await readVariables(file, others, context);
  return { ...parsed, notes: [...(parsed.notes ?? []), `The sparse matrix ${quote(sparse[0])} cannot be read.`] };
};
