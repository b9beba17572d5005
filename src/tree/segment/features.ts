// A **feature** is a surviving branch under the number that masks and tables give it: 1, 2, ... by falling persistence.
import type { Simplified } from '../types.ts';

type WithBranches = Pick<Simplified, 'branches'>;

/** The branch of each feature, the first at index 0. */
export function featureOrder({ branches: { persistence } }: WithBranches): Int32Array {
  const order = new Int32Array(persistence.length);
  let isSorted = true;
  for (let branch = 0; branch < order.length; branch++) {
    order[branch] = branch;
    isSorted &&= !(persistence[branch] > persistence[branch - 1]);
  }
  // Branches come by falling level, which in a contour tree or a forest is not quite by falling persistence.
  return isSorted ? order : order.sort((a, b) => persistence[b] - persistence[a] || a - b);
}

/** The number of each branch. */
export function featureNumbers(simplified: WithBranches): Int32Array {
  const order = featureOrder(simplified);
  const numbers = new Int32Array(order.length);
  for (let place = 0; place < order.length; place++) numbers[order[place]] = place + 1;
  return numbers;
}

/** The extremum of each feature, the first at index 0. */
export const featurePeaks = (simplified: WithBranches): Int32Array =>
  featureOrder(simplified).map((branch) => simplified.branches.leaf[branch]);
