/** The conditions of `where`, as ranges of columns. */
import { type Condition, parseCondition, printCondition } from '../../features/where.ts';
import { setPruning } from './simplifying.ts';
import { currentView } from './store.ts';

/** An end that is unset is open. */
export interface Bounds {
  from?: number;
  to?: number;
}

const ENDS: Record<Condition['relation'], (keyof Bounds)[]> = {
  '>=': ['from'],
  '>': ['from'],
  '<=': ['to'],
  '<': ['to'],
  '=': ['from', 'to'],
  '!=': [],
};

export function boundsOf(where: readonly string[] = [], key: string): Bounds {
  const bounds: Bounds = {};
  for (const { column, relation, number } of where.map(parseCondition))
    for (const end of column === key ? ENDS[relation] : [])
      bounds[end] = (end === 'from' ? Math.max : Math.min)(number, bounds[end] ?? number);
  return bounds;
}

/** The conditions with some ends of one column's range replaced. All others stay as they were given. */
export function withBounds(where: readonly string[] = [], column: string, change: Bounds): string[] {
  const others = where.map(parseCondition).flatMap((old): Condition[] => {
    const ends = old.column === column ? ENDS[old.relation] : [];
    const left = ends.filter((end) => !(end in change));
    if (left.length === ends.length) return [old];
    return left.map((end) => ({ ...old, relation: end === 'from' ? '>=' : '<=' }));
  });
  if (change.from !== undefined) others.push({ column, relation: '>=', number: change.from });
  if (change.to !== undefined) others.push({ column, relation: '<=', number: change.to });
  return others.map(printCondition);
}

function setConditions(where: readonly string[], control?: string): Promise<void> | undefined {
  const before = currentView().asked.where ?? [];
  if (where.length === before.length && where.every((condition) => before.includes(condition))) return undefined;
  return setPruning({ where: where.length ? where : undefined }, control);
}

/** The changes of one drag are one step for Undo. */
export const setBounds = (key: string, change: Bounds, isDragged = false): Promise<void> | undefined =>
  setConditions(withBounds(currentView().asked.where, key, change), isDragged ? `range of ${key}` : undefined);

export const clearConditions = (key: string): Promise<void> | undefined =>
  setConditions(currentView().asked.where?.filter((text) => parseCondition(text).column !== key) ?? []);

const SIGNS: Partial<Record<Condition['relation'], string>> = { '>=': '≥', '<=': '≤', '!=': '≠' };

/** For each column that has conditions, such as "≥ 50, ≤ 400". */
export function describeConditions(where: readonly string[] = []): Map<string, string> {
  const words = new Map<string, string>();
  for (const { column, relation, number } of where.map(parseCondition))
    words.set(column, [words.get(column), `${SIGNS[relation] ?? relation} ${number}`].filter(Boolean).join(', '));
  return words;
}
