import { expect } from 'vitest';
import { InputError } from '../../src/field/errors.ts';
import { valueAt } from '../../src/field/field.ts';
import { readField } from '../../src/io/read.ts';
import { bytesSource } from '../../src/io/sources/source.ts';
import { file } from './files/field.ts';

/** Reads a list of files, or the bytes of one that has no telling name. */
export const open = (given, options = {}) =>
  readField(
    (Array.isArray(given) ? given : [file('data', given)]).map(({ name, buffer }) => bytesSource(name, buffer)),
    options,
  );

export const valuesOf = (field) => Array.from(field.values, (_, vertex) => valueAt(field, vertex));

export const fieldOf = async (given, options = {}) => (await open(given, options)).field;

export const valuesIn = async (given, options = {}) => valuesOf(await fieldOf(given, options));

export async function refusal(reading) {
  const error = await reading.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error;
}

export const messageFor = async (given, options = {}) => (await refusal(open(given, options))).message;

export const near = (numbers) => numbers.map((number) => expect.closeTo(number, 4));
