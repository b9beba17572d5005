// A file of named arrays, as the conventions see it.
import type { Parsed, ReadContext } from '../reader.ts';
import type { Attributes, Dimension, Listed } from '../readers/variables/variable.ts';

export interface Container {
  file: string;
  listed: Listed[];
  /** An array by any path that leads to it, even one that is not listed. */
  find(path: string): Listed | undefined;
  /** A group's; the file's own for "". None if there is no such group. */
  attributesOf(group: string): Attributes;
  /** Set in NetCDF, where each type has a fill value unless another is stated. */
  hasDefaultFill: boolean;
}

/** Reads a file that follows it, or refuses it by name. Undefined for any other file. */
export type ContainerConvention = (container: Container, context: ReadContext) => Promise<Parsed | undefined>;

export const parentOf = (path: string): string => path.replace(/\/?[^/]*$/, '');

/** The same array, with more said about its dimensions. */
export const withDimensions = (
  listed: Listed,
  change: (own: Dimension[]) => Dimension[] | Promise<Dimension[]>,
): Listed => ({
  ...listed,
  async open() {
    const variable = await listed.open();
    return { ...variable, dimensions: async () => change(await variable.dimensions()) };
  },
});
