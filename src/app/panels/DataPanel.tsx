import { Fragment, type ReactElement } from 'react';
import { describeFrame } from '../../field/coordinates/frame.ts';
import type { Field, Vec3 } from '../../field/field.ts';
import { sampleType } from '../../field/samples.ts';
import { printOptions } from '../../pipeline/settings.ts';
import { formatCount, formatNumber, plural } from '../numbers.ts';
import { useView } from '../state/store.ts';
import { AsFrames } from '../time/AsFrames.tsx';
import { type FieldName, OptionsForm } from './OptionsForm.tsx';

const FOR_GRIDS: FieldName[] = ['spacing', 'missing', 'crop', 'downsample'];
const FOR_MESHES: FieldName[] = ['missing', 'mergePoints'];

export const describeSize = (dims: Vec3): string => dims.slice(0, dims[2] > 1 ? 3 : 2).join(' × ');

export function describeField(field: Field): string {
  const type = sampleType(field.values);
  if (field.kind === 'grid') return `${describeSize((field.copyOf ?? field).dims)} · ${type}`;
  const cells = field.tetrahedra.length
    ? plural(field.tetrahedra.length / 4, 'tetrahedron', 'tetrahedra')
    : plural(field.triangles.length / 3, 'triangle');
  return `${plural(field.values.length, 'point')} · ${cells} · ${type}`;
}

export function DataPanel(): ReactElement {
  const { dataset, recipe } = useView((view) => view.work);
  const { field, format, summary, choices, axes } = dataset;
  const span = summary.highest - summary.lowest;
  const grid = field.kind === 'grid' ? field : undefined;
  const copy = grid?.copyOf;
  const stride = (axis: number): number => (copy && copy.dims[axis] > 1 ? copy.step : 1);
  const ofCopy = copy ? ', in the smaller copy' : '';
  const facts = {
    Format: format,
    Array: field.array,
    Size: describeField(field),
    Axes: axes && `${axes.letters}, as ${axes.sizes.join(' × ')}`,
    Spacing:
      grid &&
      `${grid.spacing.map((step, axis) => formatNumber(step / stride(axis))).join(' × ')} ${grid.unit ?? '(no unit stated)'}`,
    Frame: describeFrame(field),
    Values: `${formatNumber(summary.min, span)} to ${formatNumber(summary.max, span)}${ofCopy}`,
    Missing: formatCount(summary.missing) + ofCopy,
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
      {!choices.frames && !format.includes('DICOM') && <AsFrames recipe={recipe} />}
      {'files' in recipe.input && (
        <OptionsForm
          recipe={recipe}
          names={grid ? [...(axes ? ['axes' as const] : []), ...FOR_GRIDS] : FOR_MESHES}
          placeholders={{ axes: axes?.letters }}
          initial={printOptions({ ...recipe, ...choices.raw }, 'read')}
          action="Read again"
        />
      )}
    </div>
  );
}
