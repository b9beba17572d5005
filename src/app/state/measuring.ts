/** Gives a simplified tree all that comes from the table: its edits, its conditions, and a column's colours. */
import type { Simplification } from '../../features/features.ts';
import { FADED_HUE, rampHue } from '../../render/colours.ts';
import { columnScale } from '../panels/columnScale.ts';
import { ask } from '../session/client.ts';
import type { Shades, ShownTree } from '../session/shown-tree.ts';
import type { Work } from '../session/types.ts';
import { edited } from './carrying.ts';
import { useColumns } from './columns.ts';

async function shadesOf(work: Work, pruning: Simplification): Promise<Shades | undefined> {
  const key = useColumns.getState().colourBy;
  const column = key && (await ask(work, (remote) => remote.column(work.id, pruning, key)));
  if (!column) return undefined;
  const { heading, values } = column;
  const { low, high, isLogarithmic, place } = columnScale(values);
  const hues = new Uint8Array(values.length);
  for (let row = 0; row < hues.length; row++)
    hues[row] = Number.isNaN(values[row]) ? FADED_HUE : rampHue(place(values[row]));
  return { key, heading, low, high, isLogarithmic, hues };
}

/** `plain` is the tree without them. */
export async function measured(work: Work, pruning: Simplification, plain: ShownTree): Promise<ShownTree> {
  const [shown, shades] = await Promise.all([edited(work, pruning, plain), shadesOf(work, pruning)]);
  return { ...shown, shades };
}

/** What is left of a list once those that fail are taken out, which `onFailure` is told of. */
async function passing(
  list: readonly string[] = [],
  attempt: (item: string) => Promise<unknown>,
  onFailure: (item: string, cause: string) => void,
): Promise<string[] | undefined> {
  const left: string[] = [];
  for (const item of list)
    await attempt(item).then(
      () => left.push(item),
      (error: Error) => onFailure(item, error.message),
    );
  return left.length ? left : undefined;
}

/** The same for new work, which may lack a channel or a column. Only what applies is `kept`, and remarks say why. */
export async function measuredLeniently(work: Work, pruning: Simplification, plain: ShownTree) {
  const remarks: string[] = [];
  const measure = await passing(
    pruning.measure,
    (name) => ask(work, (remote) => remote.checkChannel(work.id, name)),
    (name, cause) => remarks.push(`“${name}” is not measured. ${cause}`),
  );
  if (!remarks.length) {
    const simplified = await measured(work, pruning, plain).catch(() => undefined);
    if (simplified) return { kept: {}, remarks, simplified };
  }
  const where = await passing(
    pruning.where,
    (condition) => edited(work, { ...pruning, measure, where: [condition] }, plain),
    (condition, cause) => remarks.push(`The condition ${condition} is set aside. ${cause}`),
  );
  const kept = { measure, where };
  return { kept, remarks, simplified: await measured(work, { ...pruning, ...kept }, plain) };
}
