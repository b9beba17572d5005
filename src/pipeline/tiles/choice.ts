// Whether a field is held whole or taken tile by tile, and the refusal where neither will do.
import { estimateArcs } from '../../engine/estimate.ts';
import { InputError } from '../../field/errors.ts';
import type { Field, GridDescription } from '../../field/field.ts';
import { leastMemory, MEMORY_LIMIT } from '../../field/limits.ts';
import { sampleType } from '../../field/samples.ts';
import { countOf } from '../../io/arrays/crop.ts';
import type { GridReader } from '../../io/grid-reader.ts';
import { printBytes } from '../options/building.ts';
import { optionsOf, printOptions, type Settings } from '../settings.ts';
import { fitsWhole, memoryForWhole } from './budget.ts';

/** Says already why tiles are no way out. */
class NotTileable extends InputError {}

const SMALLER = 'take a part with --crop or a coarser copy with --downsample';

/** What keeps a job from going tile by tile, and the way out. */
function obstacle(settings: Settings, grid?: GridDescription): [what: string, wayOut: string] | undefined {
  const { kind = 'contour', persistence = 0, keep } = settings;
  if (kind === 'contour') return ['a contour tree', 'Use --kind split or --kind join with --persistence or --keep'];
  const given = printOptions(settings);
  const refused = optionsOf().find(({ name, tiles }) => !tiles && name in given);
  if (refused) return [`--${refused.flag}`, 'Leave it out'];
  if (grid?.points) return ['a curvilinear grid', 'Resample it'];
  if (keep === undefined && Number.parseFloat(String(persistence)) === 0)
    return ['a tree with no threshold', 'Give --persistence or --keep'];
  return undefined;
}

export function checkTileable(grid: GridDescription, settings: Settings): void {
  const [what, wayOut] = obstacle(settings, grid) ?? [];
  if (!what) return;
  const { name, dims } = grid;
  const within = settings.memory ? `for ${printBytes(settings.memory)} of memory` : 'for memory';
  const cause = `its ${dims.join('x')} samples are too large ${within}, and ${what} cannot be computed block by block`;
  const factor = Math.max(2, Math.ceil(Math.cbrt(leastMemory(countOf(dims)) / MEMORY_LIMIT)));
  const more = settings.memory ? ', give more --memory' : '';
  throw new NotTileable(name, cause, `${wayOut}${more}, or ${SMALLER}`, { kind: 'shrink', dims, factor });
}

/** Decides from the header alone. `machine` is the memory that there is, for a job that names none. */
export function needsTiles(
  { grid, likelyType }: Pick<GridReader, 'grid' | 'likelyType'>,
  settings: Settings,
  threads: number,
  machine = Infinity,
): boolean {
  const samples = countOf(grid.dims);
  const { memory } = settings;
  if (!obstacle(settings, grid))
    return (
      leastMemory(samples) > MEMORY_LIMIT || !fitsWhole(grid.dims, likelyType, settings, threads, memory ?? machine)
    );
  return memory !== undefined && memoryForWhole(samples, likelyType, 0, settings, threads) > memory;
}

/** Throws the error of a job on a whole grid, unless that can succeed tile by tile. A refusal of its size says why not. */
export function checkRetry(error: unknown, grid: GridDescription, settings: Settings): void {
  if (!(error instanceof InputError) || error.remedy?.kind !== 'shrink') throw error;
  const [what, wayOut] = obstacle(settings, grid) ?? [];
  if (!what) return;
  if (!(error instanceof NotTileable))
    error.message += ` Or go block by block, which ${what} cannot: ${wayOut?.toLowerCase()}.`;
  throw error;
}

/** Refuses a field that has been read, if its tree will not fit in the memory that the settings name. */
export function checkWholeFits(field: Field, settings: Settings, threads: number, keepsAllArcs: boolean): void {
  const { memory, kind = 'contour', connectivity } = settings;
  if (memory === undefined) return;
  const { length } = field.values;
  // A mesh costs most by its cells.
  const arcs =
    field.kind === 'grid'
      ? estimateArcs(field, kind, connectivity)
      : length + (field.tetrahedra.length + field.triangles.length) / 16;
  const pruned = keepsAllArcs ? { ...settings, persistence: undefined, keep: undefined } : settings;
  const needed = memoryForWhole(length, sampleType(field.values), arcs, pruned, threads);
  if (needed <= memory) return;
  if (field.kind === 'grid') checkTileable(field, settings);
  const cause = `it needs about ${Math.ceil(needed / 2 ** 20)}M of memory, and only a grid can be taken block by block`;
  const remedy = field.kind === 'grid' ? ({ kind: 'shrink', dims: field.dims, factor: 2 } as const) : undefined;
  throw new InputError(field.name, cause, 'Give more --memory', remedy);
}
