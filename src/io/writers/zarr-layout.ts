// Which arrays an OME-Zarr volume has, where they lie, and which of the grid's samples each holds.
import { InputError } from '../../field/errors.ts';
import type { GridDescription, Vec3 } from '../../field/field.ts';
import { signedSteps } from '../../field/grid/lattice.ts';
import { keptPart } from '../../field/header.ts';
import type { OmeHeader, OmeTransform } from '../../field/ome-header.ts';
import { countOf } from '../arrays/crop.ts';
import { perAxis } from '../arrays/geometry.ts';
import { convertLength, unitNamed } from '../arrays/units.ts';
import { sourceOrder } from './boxes.ts';
import { evenSteps, evenTimes, frameIndices, type TimeAxis, unravel } from './frames.ts';

const CHUNK_SAMPLES = 64 ** 3;
const UNITS = new Map(
  Object.entries({
    pm: 'picometer',
    Å: 'angstrom',
    nm: 'nanometer',
    um: 'micrometer',
    mm: 'millimeter',
    cm: 'centimeter',
    dm: 'decimeter',
    in: 'inch',
    ft: 'foot',
    m: 'meter',
    km: 'kilometer',
  }),
);

export type VolumeKind = 'labels' | 'mask' | 'simplified';

/** One array of a pyramid. Along x, y and z, its sample i is the grid's `floor(first + i * ratio)`, if there is such. */
export interface ZarrLevel extends OmeTransform {
  shape: readonly number[];
  first: Vec3;
  ratio: Vec3;
}

export interface OmeLayout extends Pick<OmeHeader, 'zarrVersion' | 'axes' | 'common'> {
  kind: VolumeKind;
  /** The grid's. */
  dims: Vec3;
  /** For each of `axes`, the grid's axis that it is, or -1. */
  order: number[];
  levels: ZarrLevel[];
  /** For each frame, its index along each of `axes`. */
  corners: number[][];
  /** Its name in its source's `labels` group. */
  label?: string;
}

/** Powers of two, as near to a cube as the grid allows. */
export function zarrChunkDims(dims: Vec3): Vec3 {
  const chunk = perAxis(() => 1);
  for (let count = 1; count < CHUNK_SAMPLES; count *= 2) {
    const [shortest] = [0, 1, 2].filter((axis) => chunk[axis] < dims[axis]).sort((a, b) => chunk[a] - chunk[b]);
    if (shortest === undefined) break;
    chunk[shortest] *= 2;
  }
  return chunk;
}

/** A level's size along x, y and z. */
export const levelDims = ({ order }: OmeLayout, { shape }: ZarrLevel): Vec3 =>
  perAxis((axis) => shape[order.indexOf(axis)] ?? 1);

export function zarrCaveats(grid: GridDescription): string[] {
  if (!signedSteps(grid))
    return ['it keeps the spacing and the origin, but not that the axes are turned. Write .nrrd to keep that'];
  return grid.header?.format === 'ome' && grid.part?.start.some((index) => index > 0)
    ? [
        "it is placed by a translation, which some versions of napari's reader pass over. All of them place a mask that is named IMAGE.zarr/labels/NAME",
      ]
    : [];
}

/** An axis of a volume that has one level. */
interface PlacedAxis {
  stated: OmeHeader['axes'][number];
  /** The grid's axis, or -1 for time. */
  along: number;
  scale: number;
  translation: number;
  /** The axis of an OME-Zarr source that it is. */
  own?: number;
}

/** As the source is indexed. OME-Zarr needs two axes at least. */
function axesOfGrid(grid: GridDescription): PlacedAxis[] {
  const given = sourceOrder(grid)?.filter((axis) => axis >= 0) ?? [];
  const known = UNITS.get(unitNamed(grid.unit) ?? '');
  const angstroms = known ? undefined : convertLength(1, grid.unit ?? '', 'Å');
  const steps = signedSteps(grid) ?? grid.spacing;
  return (given.length > 1 ? given : grid.dims[2] > 1 ? [2, 1, 0] : [1, 0]).map((along) => ({
    stated: { name: 'xyz'[along], type: 'space', unit: angstroms ? 'angstrom' : known },
    along,
    scale: steps[along] * (angstroms ?? 1),
    translation: grid.origin[along] * (angstroms ?? 1),
  }));
}

const orderOf = ({ letters }: OmeHeader): number[] => [...letters].map((letter) => 'XYZ'.indexOf(letter));

/** The source's levels. Before NGFF 0.4 they state no scale, so that of each is told from its shape. */
function scaledLevels({ levels }: OmeHeader): OmeHeader['levels'] {
  const [finest] = levels;
  return levels.map((level) => ({
    ...level,
    scale: level.scale.map((scale, own) => {
      const ratio = finest.shape[own] / level.shape[own];
      const power = 2 ** Math.round(Math.log2(ratio));
      const isHalved = Math.abs(finest.shape[own] / power - level.shape[own]) < 1;
      return scale === finest.scale[own] ? scale * (isHalved ? power : ratio) : scale;
    }),
  }));
}

/** The source's axis `own`, at every `step`-th index from `start`, in the terms of the level that was read. */
function axisOfSource(header: OmeHeader, own: number, start: number, step: number): PlacedAxis {
  const { scale, translation } = scaledLevels(header)[header.level];
  const placed = { scale: scale[own] * step, translation: translation[own] + start * scale[own] };
  return { stated: header.axes[own], along: orderOf(header)[own], own, ...placed };
}

/** The source's own axes of space, if those are the grid's. */
function axesOfSource(grid: GridDescription, header: OmeHeader): PlacedAxis[] | undefined {
  const { start, steps } = keptPart(grid);
  const axes = orderOf(header).flatMap((axis, own) =>
    axis < 0 ? [] : axisOfSource(header, own, start[axis], steps[axis]),
  );
  return axes.length > 1 && axes.every(({ stated }) => stated.type === 'space') ? axes : undefined;
}

function timeAxisOf(frames: TimeAxis, header: OmeHeader | undefined): PlacedAxis {
  const own = header?.axes.findIndex(({ type }, index) => type === 'time' && header.letters[index] === 'T') ?? -1;
  const indices = frameIndices(frames);
  const even = evenSteps(indices);
  if (header && own >= 0 && even && indices[indices.length - 1] < header.levels[header.level].shape[own])
    return axisOfSource(header, own, even.start, even.step);
  const { start, step, since } = evenTimes(frames);
  return { stated: { name: 't', type: 'time', unit: since && 'second' }, along: -1, scale: step, translation: start };
}

/** A volume on its own: one level of the grid's shape. Readers heed different transforms, so a source's two stay apart. */
export function plainLayout(grid: GridDescription, kind: VolumeKind, frames?: TimeAxis): OmeLayout {
  const stated = grid.header?.format === 'ome' ? grid.header : undefined;
  const ofSource = stated && axesOfSource(grid, stated);
  const header = ofSource && stated;
  const axes = [...(frames ? [timeAxisOf(frames, header)] : []), ...(ofSource ?? axesOfGrid(grid))];
  const common = header?.common;
  const times = frames?.times ?? [0];
  const level: ZarrLevel = {
    shape: axes.map(({ along }) => grid.dims[along] ?? times.length),
    scale: axes.map(({ scale }) => scale),
    translation: axes.map(({ translation }) => translation),
    first: [0, 0, 0],
    ratio: [1, 1, 1],
  };
  return {
    kind,
    zarrVersion: 2,
    dims: grid.dims,
    axes: axes.map((axis) => axis.stated),
    order: axes.map(({ along }) => along),
    levels: [level],
    corners: times.map((_, frame) => axes.map(({ along }) => (along < 0 ? frame : 0))),
    common: common && {
      scale: axes.map(({ own = -1 }) => common.scale[own] ?? 1),
      translation: axes.map(({ own = -1 }) => common.translation[own] ?? 0),
    },
  };
}

/**
 * A volume for the `labels` group of its source: all of that one's axes, levels, frames and extent, with one channel.
 * What a crop leaves out is background. A downsampled grid gives a pyramid that is coarser throughout.
 */
export function labelLayout(grid: GridDescription, kind: VolumeKind, label: string, frames?: TimeAxis): OmeLayout {
  const header = grid.header as OmeHeader;
  const { zarrVersion, axes, common, letters } = header;
  const [order, stated] = [orderOf(header), scaledLevels(header)];
  const { whole, start, steps } = keptPart(grid);
  const isAsFine = header.level === 0 && steps.every((step) => step === 1);
  const levels = stated.map((level): ZarrLevel => {
    const placed = order.map((axis, own) => {
      const { scale, translation } = axisOfSource(header, own, start[axis] % steps[axis] || 0, steps[axis] ?? 1);
      if (axis < 0) {
        const size = letters[own] === 'T' ? stated[header.level].shape[own] : 1;
        return { size, scale, translation, ratio: 1, first: 0 };
      }
      const ratio = Math.max(1, level.scale[own] / stated[0].scale[own] || 1);
      const first = 0 - Math.floor(start[axis] / steps[axis]);
      if (isAsFine) {
        const shift = Math.max(0, (level.translation[own] - translation) / scale || 0);
        const at = { scale: level.scale[own], translation: level.translation[own] };
        return { size: level.shape[own], ...at, ratio, first: first + shift };
      }
      const finest = Math.ceil((whole[axis] - (start[axis] % steps[axis])) / steps[axis]);
      return { size: Math.ceil(finest / ratio), scale: scale * ratio, translation, ratio, first };
    });
    return {
      shape: placed.map(({ size }) => size),
      scale: placed.map(({ scale }) => scale),
      translation: placed.map(({ translation }) => translation),
      first: perAxis((axis) => placed[order.indexOf(axis)]?.first ?? 0),
      ratio: perAxis((axis) => placed[order.indexOf(axis)]?.ratio ?? 1),
    };
  });
  const counts = levels[0].shape.map((size, own) => (letters[own] === 'T' ? size : 1));
  const indices = frames ? frameIndices(frames) : [header.frame];
  if (indices.some((frame) => frame >= countOf(counts)))
    throw new InputError(grid.name, 'its labels cannot hold the frames of other images', 'Name a .zarr of its own');
  const corners = indices.map((frame) => unravel(frame, counts));
  return { kind, label, zarrVersion, dims: grid.dims, axes, order, levels, corners, common };
}
