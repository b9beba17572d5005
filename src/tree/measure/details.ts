// All that is measured of a feature's samples as they were read, in one pass over them.
import { type Geometry, type GridDescription, gridIndex, isPeriodic, position } from '../../field/field.ts';
import { startKernel } from '../../field/kernel.ts';
import { minus } from '../../field/vectors.ts';
import { CHUNK, type Chunk, chunksOf, isLattice, type Labelled, vertexIn } from './chunks.ts';
import { edgeIndices, edgeTest } from './edges.ts';
import { addPoint, MOMENTS, type Moments } from './moments.ts';
import { STATISTICS, type Statistics, statisticsOf } from './statistics.ts';
import { addSample, emptySums, type Sums, sumLattice } from './sums.ts';
import { sampleVolumes } from './volumes.ts';
import { nearestPlaces } from './wrap.ts';

/** A row for each region. */
export interface Details {
  sums: Sums;
  statistics: Statistics;
  /** 1 if it has a sample on the field's edge. */
  onEdge: Uint8Array;
  /** About each region's anchor: weighted by value, and where they were asked for, not. */
  moments: Moments;
  plainMoments?: Moments;
}

interface Asked {
  /** A vertex id of the whole field for each region. Where the grid wraps, each sample is at its image nearest that. */
  anchors: Float64Array;
  withPlainMoments: boolean;
  /** Is shown each chunk that has a region, for sums of its own. */
  alongside?(chunk: Chunk): void;
}

/** `geometry` is that of the whole field. */
export const detailRegions = (geometry: Geometry, samples: Labelled, asked: Asked): Details =>
  isLattice(geometry) ? byRuns(geometry, samples, asked) : bySamples(geometry, samples, asked);

function byRuns(grid: GridDescription, samples: Labelled, { anchors, withPlainMoments, alongside }: Asked): Details {
  const count = anchors.length;
  const kernel = startKernel((run) => run.reserveSums(count, CHUNK, withPlainMoments ? 2 : 1));
  kernel.ints('periods', 3).set(grid.dims.map((size, axis) => (isPeriodic(grid, axis) ? size : 0)));
  kernel.ints('edges', 6).set(edgeIndices(grid));
  const indices = kernel.ints('anchors', 3 * count);
  for (let region = 0; region < count; region++) indices.set(gridIndex(grid.dims, anchors[region]), 3 * region);
  return {
    sums: sumLattice(kernel, grid, samples, count, alongside),
    statistics: kernel.floats('statistics', STATISTICS * count).slice(),
    onEdge: kernel.bytes('onEdge', count).slice(),
    moments: kernel.floats('moments', MOMENTS * count).slice(),
    plainMoments: withPlainMoments ? kernel.floats('plainMoments', MOMENTS * count).slice() : undefined,
  };
}

function bySamples(geometry: Geometry, samples: Labelled, { anchors, withPlainMoments, alongside }: Asked): Details {
  const count = anchors.length;
  const [sums, onEdge, moments] = [emptySums(count), new Uint8Array(count), new Float64Array(MOMENTS * count)];
  const plainMoments = withPlainMoments ? new Float64Array(MOMENTS * count) : undefined;
  const [volumeOf, vertexAt] = [sampleVolumes(geometry), vertexIn(geometry, samples.box)];
  const [placeOf, isOnEdge] = [nearestPlaces(geometry), edgeTest(geometry)];
  const anchorPlaces = Array.from(anchors, (anchor) => position(geometry, anchor));
  for (const chunk of chunksOf(samples)) {
    const { first, labels, values } = chunk;
    for (let i = 0; i < labels.length; i++) {
      const region = labels[i];
      if (region < 0) continue;
      const vertex = vertexAt(first + i);
      const volume = volumeOf(vertex);
      const place = placeOf(vertex, anchors[region]);
      const offset = minus(place, anchorPlaces[region]);
      addSample(sums, region, values[i], volume, place);
      addPoint(moments, MOMENTS * region, offset, values[i] * volume);
      if (plainMoments) addPoint(plainMoments, MOMENTS * region, offset, volume);
      if (!onEdge[region] && isOnEdge(vertex)) onEdge[region] = 1;
    }
    alongside?.(chunk);
  }
  return { sums, statistics: statisticsOf(samples, count), onEdge, moments, plainMoments };
}
