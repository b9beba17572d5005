/** What the slices say of the sample under the pointer. */

import { frameOf } from '../../field/coordinates/frame.ts';
import { isGeographic } from '../../field/coordinates/globe.ts';
import { describeSky } from '../../field/coordinates/sky.ts';
import { type Grid, position, type Vec3, valueAt } from '../../field/field.ts';
import type { Display } from '../../render/prepare/display.ts';
import { valueReader } from '../../render/prepare/value-scale.ts';
import { vertexAt } from '../../render/slice/plane.ts';
import { formatNumber } from '../numbers.ts';

/** `region` names the arc or the object there, if there is one. */
export function describeSample(field: Grid, { scale, placement }: Display, sample: Vec3, region?: string): string {
  const vertex = vertexAt(field.dims, sample);
  const value = valueReader(field)(vertex);
  const indices = sample.map((index) => index * (field.copyOf?.step ?? 1));
  const parts = [`index ${indices.join(', ')}`, describePlace(field, vertex, placement.radius)];
  if (Number.isNaN(value)) return [...parts, 'missing'].join(' · ');
  const isExact = Number.isInteger(value) && Math.abs(value) < 1e20;
  parts.push(`value ${isExact ? field.values[vertex] : formatNumber(value, (scale.high - scale.low) / 100)}`);
  return [...parts, Number.isNaN(valueAt(field, vertex)) ? 'background' : (region ?? 'background')].join(' · ');
}

function describePlace(field: Grid, vertex: number, radius: number): string {
  if (isGeographic(field)) {
    const [longitude, latitude] = position(field, vertex).map((at) => formatNumber(at, radius));
    return `longitude ${longitude}°, latitude ${latitude}°`;
  }
  const isMap = field.header?.format === 'geotiff';
  const amounts = position(field, vertex)
    .slice(0, isMap ? 2 : 3)
    .map((at) => formatNumber(at, radius));
  const own = `${(isMap && frameOf(field)) || 'position'} ${amounts.join(', ')} ${field.unit ?? ''}`.trim();
  return describeSky(field, vertex) ?? own;
}
