/** Ranks and prunes a made-up tree while a file is being picked, so that the real one finds that code optimised. */
import { rankTree, type ValuedTree } from '../../tree/simplify/ranking.ts';
import { pruneToShow, type ShownTree } from './shown-tree.ts';

const LEAVES = 8192;

/** A full binary split tree over a root. Node n's children are 2n and 2n + 1, and its arc is n - 1. */
function madeUpTree(): ValuedTree {
  const [nodeVertex, nodeValue] = [new Int32Array(2 * LEAVES), new Float64Array(2 * LEAVES)];
  for (let node = 1; node < 2 * LEAVES; node++) {
    nodeVertex[node] = node;
    nodeValue[node] = nodeValue[node >> 1] + 1 + (Math.imul(node, 0x9e3779b1) >>> 26);
  }
  const arcUp = nodeVertex.slice(1);
  return {
    ...{ kind: 'split', nodeVertex, arcDown: arcUp.map((node) => node >> 1), arcUp, nodeValue },
    ...{ isMissing: new Uint8Array(2 * LEAVES), range: [0, 1024], hasFloor: false },
  };
}

export function rehearse(): ShownTree {
  const ranking = rankTree(madeUpTree());
  const sizes = ranking.nodeValue.slice(1).map((value) => 1 + (value % 16));
  return pruneToShow({ analysis: { ranking, sizes } }, { threshold: { keep: 1000 }, minSize: 10, regions: 'cores' });
}
