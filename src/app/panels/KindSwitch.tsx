import type { ReactElement } from 'react';
import type { TreeKind } from '../../field/tree.ts';
import { reopen } from '../state/opening.ts';
import { useRecipe } from '../state/store.ts';

export const KIND_NAMES: Record<TreeKind, string> = { split: 'Peaks', join: 'Pits', contour: 'Both' };

export function KindSwitch(): ReactElement {
  const recipe = useRecipe();
  return (
    <fieldset className="segments" aria-label="Kind of tree">
      {(Object.keys(KIND_NAMES) as TreeKind[]).map((kind) => (
        <label key={kind}>
          <input type="radio" name="kind" checked={kind === recipe.kind} onChange={() => reopen(recipe, { kind })} />
          {KIND_NAMES[kind]} <span className="muted aside">({kind} tree)</span>
        </label>
      ))}
    </fieldset>
  );
}
