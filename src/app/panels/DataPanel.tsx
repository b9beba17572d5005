import { Fragment, type ReactElement } from 'react';
import type { Field } from '../../field/field.ts';
import { sampleType } from '../../field/samples.ts';
import { printOptions } from '../../pipeline/settings.ts';
import { formatCount, formatNumber, plural } from '../numbers.ts';
import { useView } from '../state/store.ts';
import { OptionsForm } from './OptionsForm.tsx';

export function describeField(field: Field): string {
  const type = sampleType(field.values);
  if (field.kind === 'grid') return `${field.dims.slice(0, field.dims[2] > 1 ? 3 : 2).join(' × ')} · ${type}`;
  const cells = field.tetrahedra.length
    ? plural(field.tetrahedra.length / 4, 'tetrahedron', 'tetrahedra')
    : plural(field.triangles.length / 3, 'triangle');
  return `${plural(field.values.length, 'point')} · ${cells} · ${type}`;
}

export function DataPanel(): ReactElement {
  const { dataset, recipe } = useView((view) => view.work);
  const { field, format, summary, choices } = dataset;
  const span = summary.highest - summary.lowest;
  const grid = field.kind === 'grid' ? field : undefined;
  const facts = {
    Format: format,
    Array: field.array,
    Size: describeField(field),
    Spacing: grid && `${grid.spacing.map((step) => formatNumber(step)).join(' × ')} ${grid.unit ?? ''}`,
    Values: `${formatNumber(summary.min, span)} to ${formatNumber(summary.max, span)}`,
    Missing: formatCount(summary.missing),
  };
  return (
    <div className="sheet">
      <dl className="facts">
        {Object.entries(facts).map(
          ([name, fact]) =>
            fact && (
              <Fragment key={name}>
                <dt>{name}</dt>
                <dd>{fact}</dd>
              </Fragment>
            ),
        )}
      </dl>
      {'files' in recipe.input && (
        <OptionsForm
          recipe={recipe}
          names={grid ? ['missing', 'crop', 'downsample'] : ['missing']}
          initial={printOptions({ ...recipe, ...choices.raw }, 'read')}
          action="Read again"
        />
      )}
    </div>
  );
}
