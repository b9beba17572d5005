import { InputError, type Series } from './errors.ts';
import type { Vec3 } from './field.ts';
import type { SampleType } from './samples.ts';

/** All that 32-bit WebAssembly can address. */
export const MEMORY_LIMIT = 2 ** 32;

/** The least memory that a tree needs: a label for each vertex, and a little for the faces of blocks. */
export const leastMemory = (vertices: number): number => 4.5 * vertices;

export const gibibytes = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GiB`;

/** A failed allocation has no type of its own in any engine, so this alone goes by an error's words. */
export const isOutOfMemory = (error: unknown): boolean => /alloc|out of memory/i.test(String(error));

export const SHRINK_ADVICE = 'Use --crop to take a part, or --downsample to take a coarser copy';

/** Refuses a grid that cannot fit. Call it before allocating. `step` is the downsampling that gave `dims`. */
export function checkFits(file: string, dims: Vec3, type: SampleType, step = 1, levels: Series[] = []): void {
  const needed = leastMemory(dims[0] * dims[1] * dims[2]);
  if (needed <= MEMORY_LIMIT) return;
  const axes = dims.filter((size) => size > 1).length;
  const factor = Math.ceil((needed / MEMORY_LIMIT) ** (1 / axes));
  const coarser = levels.map(({ id, label }) => `${id} for ${label}`).join('; ');
  throw new InputError(
    file,
    `${dims.join('x')} ${type} samples are too large: they need ${gibibytes(needed)} of memory and the limit is ${gibibytes(MEMORY_LIMIT)}`,
    `${SHRINK_ADVICE} (--downsample ${factor * step})${coarser && `, or give --series ${coarser}`}`,
    { kind: 'shrink', dims, factor, ...(coarser && { levels }) },
  );
}
