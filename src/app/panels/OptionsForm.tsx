import { type ReactElement, type ReactNode, useState } from 'react';
import { SAMPLE_TYPES } from '../../field/samples.ts';
import { type OptionTexts, optionsOf, parseOptions } from '../../pipeline/settings.ts';
import type { Recipe } from '../session/types.ts';
import { reopen } from '../state/opening.ts';
import { TextInput } from '../widgets/TextInput.tsx';
import { useEdits } from '../widgets/useEdits.ts';

const FIELDS = {
  dims: { label: 'Size', placeholder: '256x256x128' },
  type: { label: 'Type', placeholder: '' },
  offset: { label: 'Header bytes', placeholder: '0' },
  bigEndian: { label: 'Big-endian', placeholder: '' },
  axes: { label: 'Axes', placeholder: 'TCZYX' },
  spacing: { label: 'Spacing', placeholder: 'x,y,z' },
  mergePoints: { label: 'Merge points', placeholder: '' },
  missing: { label: 'Missing value', placeholder: 'none' },
  crop: { label: 'Crop', placeholder: 'x0:x1,y0:y1,z0:z1' },
  downsample: { label: 'Downsample', placeholder: '1' },
};

export type FieldName = keyof typeof FIELDS;

const DECLARED = optionsOf('read').filter(({ name }) => name in FIELDS);

/** The fields that a message for the command line names as flags. */
export const fieldsNamedIn = (message: string): FieldName[] =>
  DECLARED.flatMap(({ name, flag }) => (message.includes(`--${flag}`) ? (name as FieldName) : []));

interface Props {
  recipe: Recipe;
  names: FieldName[];
  /** What holds while a field is empty. */
  placeholders?: OptionTexts;
  /** Every option, shown or not. */
  initial: OptionTexts;
  action: string;
  /** Shows more beside the form as it is filled in. */
  aside?: (texts: OptionTexts, edit: (change: OptionTexts) => void) => ReactNode;
}

/** Reads the same files again with other options. */
export function OptionsForm({ recipe, names, placeholders, initial, action, aside }: Props): ReactElement {
  const { texts, edit, submitted } = useEdits(action, initial);
  const [problem, setProblem] = useState('');
  const submit = (event: { preventDefault(): void }): void => {
    event.preventDefault();
    try {
      const settings = parseOptions(texts);
      // With other axes, the array and the frame that were chosen mean something else.
      const stale = settings.axes === recipe.axes ? {} : { frame: undefined, array: undefined };
      void reopen(recipe, { ...settings, ...stale });
      submitted();
      setProblem('');
    } catch (error) {
      setProblem((error as Error).message);
    }
  };
  return (
    <form className="options-form" onSubmit={submit}>
      {names.map((name) => {
        const { argument, help } = DECLARED.find((option) => option.name === name) ?? {};
        if (!argument)
          return (
            <label key={name} className="switch" title={help}>
              <input
                type="checkbox"
                checked={texts[name] === 'true'}
                onChange={({ target }) => edit({ [name]: target.checked ? 'true' : '' })}
              />
              {FIELDS[name].label}
            </label>
          );
        const control = {
          value: texts[name] ?? '',
          onChange: (event: { target: { value: string } }) => edit({ [name]: event.target.value }),
        };
        return (
          // biome-ignore lint/a11y/noLabelWithoutControl: both alternatives are controls.
          <label key={name} title={help}>
            {FIELDS[name].label}
            {name === 'type' ? (
              <select {...control}>
                {SAMPLE_TYPES.map((type) => (
                  <option key={type}>{type}</option>
                ))}
              </select>
            ) : (
              <TextInput name={name} placeholder={placeholders?.[name] ?? FIELDS[name].placeholder} {...control} />
            )}
          </label>
        );
      })}
      <button type="submit" className="primary">
        {action}
      </button>
      {problem && (
        <p role="alert" className="problem">
          {problem}
        </p>
      )}
      {aside?.(texts, edit)}
    </form>
  );
}
