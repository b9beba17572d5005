import { InputError } from '../../field/errors.ts';
import { sampleBytes } from '../../field/samples.ts';
import { countOf } from '../arrays/crop.ts';
import { storedArray } from '../arrays/stored-array.ts';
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
  const { offset = 0, bigEndian } = context;
  if (!Number.isSafeInteger(offset) || offset < 0)
    throw refuse(`its samples cannot start at byte ${offset}`, 'Give --offset a whole number from 0');
  const expected = offset + countOf(dims) * sampleBytes(type);
  const endsThere = async (): Promise<boolean> =>
    expected % 2 ** 32 === bytes || (await source.read(expected - 1, expected + 1)).length === 1;
  if (source.claimedSize === undefined ? expected !== bytes : !(await endsThere())) {
    const header = offset > 0 ? ` with the ${offset} before them` : '';
    throw refuse(
      `its size of ${bytes} bytes does not match ${dims.join('x')} ${type} samples, which take ${expected}${header}`,
      bytes > expected
        ? `Give the right --dims and --type, or --offset ${offset + bytes - expected} if it starts with a header`
        : 'Check that the file is whole, or give the right --dims and --type',
    );
  }
  return {
    field: storedArray(source, { dims, type, offset, bigEndian }, context),
    choices: { raw: { dims, type } },
  };
};
