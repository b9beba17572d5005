import { makeGrid } from '../../field/field.ts';
import { component } from '../arrays/convert.ts';
import { checkSizes, countOf } from '../arrays/crop.ts';
import { fromSteps, perAxis, toVector } from '../arrays/geometry.ts';
import { checkArrayCount, chooseArray, damaged, type Reader, truncated } from '../reader.ts';
import { numbersIn } from '../sources/detached.ts';
import { readAll } from '../sources/source.ts';
import { Scanner } from '../text.ts';

/** A count and then a point: the line of the atom count and origin, and each axis's. */
const isCountAndPoint = (numbers: number[]): boolean =>
  numbers.length >= 4 && numbers.length <= 5 && Number.isInteger(numbers[0]) && numbers.every(Number.isFinite);

export const read: Reader = async (source, context) => {
  const file = source.name;
  const scanner = new Scanner(file, await readAll(source));
  const nextNumbers = (): number[] => {
    if (!scanner.more()) throw truncated(file, 'it ends within its header');
    return numbersIn(scanner.line());
  };
  // Two lines of comment, which may be blank or, where blank lines were added, come later.
  scanner.line();
  scanner.line();
  let first = nextNumbers();
  for (let spare = 0; spare < 2 && !isCountAndPoint(first); spare++) first = nextNumbers();
  // The header's last axis varies fastest.
  const axes = perAxis(nextNumbers).toReversed();
  if (![first, ...axes].every(isCountAndPoint)) throw damaged(file, 'its header is not that of a Gaussian cube');
  const dims = perAxis((axis) => Math.abs(axes[axis][0]));
  checkSizes(file, dims);

  const atoms = first[0];
  for (let atom = 0; atom < Math.abs(atoms); atom++) nextNumbers();
  const perPoint = atoms < 0 ? scanner.number() : first[4] || 1;
  checkSizes(file, [perPoint]);
  checkArrayCount(file, perPoint);
  scanner.expect(countOf(dims) * perPoint);
  const names = Array.from({ length: perPoint }, (_, i) =>
    atoms < 0 ? `orbital ${scanner.number()}` : `value ${i + 1}`,
  );
  const { index, choices } = chooseArray(file, names, context.array);

  const values = component(await scanner.samples('float64', countOf(dims) * perPoint, context.signal), perPoint, index);
  const field = makeGrid(file, dims, values, {
    ...fromSteps(axes.map((numbers) => toVector(numbers.slice(1)))),
    origin: toVector(first.slice(1)),
    unit: axes[2][0] < 0 ? 'Å' : 'bohr',
  });
  return { field: { ...field, array: choices.arrays?.chosen }, choices };
};
