// The table of `--contacts`: which regions touch, over what area, and at what pass.
import type { GridDescription } from '../field/field.ts';
import type { Table } from '../io/writers/table.ts';
import { faceAreas } from '../tree/measure/borders.ts';
import { isLattice } from '../tree/measure/chunks.ts';
import { AREA, FACES, PAIR, PASS, type Pairs } from '../tree/measure/pair-sums.ts';

/** By rising `feature` and then `other`. `sign` is the one that the passes were found with. */
export function contactTable(grid: GridDescription, { regions, numbers }: Pairs, sign: number): Table {
  const overFaces = (pair: number, [x, y, z]: number[]): number => {
    const at = PAIR * pair + FACES;
    return numbers[at] * x + numbers[at + 1] * y + numbers[at + 2] * z;
  };
  const [ones, areas] = [[1, 1, 1], isLattice(grid) ? faceAreas(grid) : undefined];
  const order = new Int32Array(regions.length / 2)
    .map((_, pair) => pair)
    .filter((pair) => overFaces(pair, ones) > 0)
    .sort((a, b) => regions[2 * a] - regions[2 * b] || regions[2 * a + 1] - regions[2 * b + 1]);
  return {
    rows: order.length,
    columns: {
      feature: (row) => regions[2 * order[row]] + 1,
      other: (row) => regions[2 * order[row] + 1] + 1,
      faces: (row) => overFaces(order[row], ones),
      area: (row) => (areas ? overFaces(order[row], areas) : numbers[PAIR * order[row] + AREA]),
      // Adding 0 gives a zero one sign, whichever was met first.
      pass: (row) => sign * numbers[PAIR * order[row] + PASS] + 0,
    },
  };
}
