// The loops of src/tree that are worth a kernel. They run on one thread, in a module and a memory of their own.
export * from './borders';
export * from './checksum';
export * from './deflate';
export * from './extremes';
export * from './pruning';
export { chunkLabels, chunkSamples, chunkValues, widenChunk } from './runs';
export { anchors, edges, moments, onEdge, periods, plainMoments, statistics } from './statistics';
export * from './sums';
export * from './translate';
