// The loops of src/pipeline/tiles. They run on one thread, in a module and a memory of their own.
export * from './atoms';
export {
  descentJump,
  descentParent,
  endId,
  endKey,
  followMarks,
  markArc,
  markId,
  markValue,
  placeArc,
  placeId,
  placeValue,
  reserveDescent,
} from './descent';
export { findIds, ids, idVertices, reserveIds, setTile } from './ids';
export * from './layers';
export { finalBranches, keepPeaks, raiseThreshold, setKeyRanges } from './peaks';
export * from './ports';
export { key, lower, nodeValue, nodeVertex, order, parent, reserveRooted, rootTree, top, upper } from './rooted';
export * from './summary';
