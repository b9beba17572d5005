import { InputError } from '../../field/errors.ts';
import { sampleBytes } from '../../field/samples.ts';
import { chooseCropping, countOf } from '../arrays/crop.ts';
import { readStoredArray } from '../arrays/stored-array.ts';
import { describedByName } from '../detect/names.ts';
import type { Reader } from '../reader.ts';

export const read: Reader = async (source, context) => {
  const named = describedByName(source.name);
  const dims = context.dims ?? named.dims;
  const type = context.type ?? named.type;
  const bytes = source.claimedSize ?? source.size;
  const refuse = (cause: string, wayOut: string): InputError =>
    new InputError(source.name, cause, wayOut, { kind: 'describe-raw', bytes });
  if (!dims || !type) {
    const [unknown, flags] = dims
      ? ['type', '--type']
      : type
        ? ['size', '--dims']
        : ['size and type', '--dims and --type'];
    throw refuse(
      `a raw file does not state the ${unknown} of its ${bytes} bytes of samples`,
      `Give ${flags}, or name it like foot_256x256x256_uint8.raw`,
    );
  }
  const expected = countOf(dims) * sampleBytes(type);
  const endsThere = async (): Promise<boolean> =>
    expected % 2 ** 32 === bytes || (await source.read(expected - 1, expected + 1)).length === 1;
  chooseCropping(source.name, dims, type, context);
  if (source.claimedSize === undefined ? expected !== bytes : !(await endsThere())) {
    throw refuse(
      `its size of ${bytes} bytes does not match ${dims.join('x')} ${type} samples, which take ${expected}`,
      'Check that the file is whole, or give the right --dims and --type',
    );
  }
  return {
    field: await readStoredArray(source, { dims, type }, context),
    choices: { raw: { dims, type } },
    cropped: true,
  };
};
