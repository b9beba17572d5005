// OME-NGFF, versions 0.1 to 0.6: what the "multiscales" of a Zarr group say of its arrays.
import type { OmeHeader, OmeTransform } from '../../field/ome-header.ts';
import { type Axis, kindNamed } from '../arrays/axes.ts';
import { damaged, quote, unsupported } from '../reader.ts';
import type { Json } from '../readers/zarr/nodes.ts';

const LAST_VERSION = 6;
const TYPES: Record<string, string> = { t: 'time', c: 'channel' };

/** The number after "0.", also of a draft such as 0.6.dev2; undefined if none is stated. Refuses a later one. */
export function versionOf(file: string, ome: Json): number | undefined {
  const stated = ome.version ?? ome.multiscales[0].version;
  if (stated === undefined || stated === null) return undefined;
  const version = Number(/^0\.(\d+)/.exec(stated)?.[1]);
  if (version <= LAST_VERSION) return version;
  throw unsupported(file, `OME-Zarr version ${quote(`${stated}`)}`, `Save it as version 0.4 to 0.${LAST_VERSION}`);
}

/** Before version 0.3 there were always five, in 0.3 they were bare names, and from 0.6 the levels name their system. */
function statedAxes(file: string, image: Json, rank: number): OmeHeader['axes'] {
  const output = image.datasets[0].coordinateTransformations?.at(-1)?.output;
  const systems: Json[] = image.coordinateSystems ?? [];
  const system = systems.find(({ name }) => name === (output?.name ?? output)) ?? systems.at(-1);
  const stated: Json[] = system?.axes ?? image.axes ?? [...'tczyx'].slice(-rank);
  if (stated.length !== rank) throw damaged(file, `it names ${stated.length} axes for ${rank}`);
  return stated.map((axis) => {
    if (typeof axis !== 'string') return { name: axis.name, type: axis.type, unit: axis.unit };
    const kind = kindNamed(axis);
    return { name: axis, type: kind && (TYPES[kind] ?? 'space') };
  });
}

const after = (first: OmeTransform, next: Partial<OmeTransform>): OmeTransform => ({
  scale: first.scale.map((step, axis) => step * (next.scale?.[axis] ?? 1)),
  translation: first.translation.map((at, axis) => at * (next.scale?.[axis] ?? 1) + (next.translation?.[axis] ?? 0)),
});

const stepsOf = (transforms: Json[] = []): Json[] =>
  transforms.flatMap((each) => (each.type === 'sequence' ? stepsOf(each.transformations) : [each]));

const isApplied = ({ type, scale, translation }: Json): boolean => type === 'identity' || !!(scale ?? translation);

const composed = (steps: Json[], rank: number): OmeTransform =>
  steps.reduce(after, { scale: Array(rank).fill(1), translation: Array(rank).fill(0) });

export interface NgffLevel {
  axes: Axis[];
  stated: OmeHeader['axes'];
  own: OmeTransform;
  common?: OmeTransform;
  notes: string[];
}

/** Where the array of one of an image's `datasets` lies. */
export function describeLevel(file: string, ome: Json, dataset: Json, shape: number[]): NgffLevel {
  const [image] = ome.multiscales;
  const stated = statedAxes(file, image, shape.length);
  // From version 0.6 those of the whole image lead to further systems, and not to its own.
  const lists = [dataset, image.coordinateSystems ? {} : image].map((each) =>
    stepsOf(each.coordinateTransformations ?? []),
  );
  const [own, common] = lists.map((steps) => composed(steps, shape.length));
  const { scale, translation } = after(own, common);
  const names = ome.omero?.channels?.map(({ label }: Json) => (typeof label === 'string' ? label : undefined));
  const axes = stated.map(({ name, type, unit }, index): Axis => {
    const isOther = type ? type !== 'space' : !kindNamed(name) && stated.some((axis) => axis.type === 'space');
    const kind = type === 'time' ? 't' : isOther ? 'c' : kindNamed(name);
    return { size: shape[index], kind, step: scale[index], origin: translation[index], unit, names };
  });
  const notes = lists
    .flat()
    .filter((step) => !isApplied(step))
    .slice(0, 1)
    .map(
      ({ type = '' }) =>
        `Its transformation ${quote(`${type}`)} is not applied: only a listed scale or translation is.`,
    );
  return { axes, stated, own, ...(lists[1].length > 0 && { common }), notes };
}
