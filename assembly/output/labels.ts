// The last touches to the labels, which lie where the keys were: nodes' own vertices, and missing samples.
import { keys, missing } from '../field/keys';
import { copyLabelsOut } from '../host';
import { NONE, vertexCount } from '../job';
import { parallel } from '../runtime/team';
import { GRAIN } from '../runtime/vector';
import { nodeLabel, nodeVertex } from './numbering';

function labelNodes(from: i32, to: i32): void {
  for (let i = from; i < to; i++) keys[nodeVertex[i]] = nodeLabel[i];
}

function finishWords(from: i32, to: i32): void {
  for (let word = from; word < to; word++) {
    for (let bits = missing[word]; bits; bits &= bits - 1) keys[(word << 6) + i32(ctz(bits))] = NONE;
  }
  copyLabelsOut(from << 6, min(to << 6, vertexCount), keys.address(from << 6));
}

export function finishLabels(): void {
  parallel(nodeVertex.length, GRAIN, labelNodes);
  parallel(missing.length, 2048, finishWords);
}
