import { type ReactElement, type ReactNode, useState } from 'react';
import { SAMPLE_TYPES } from '../../field/samples.ts';
import { type OptionTexts, parseOptions } from '../../pipeline/settings.ts';
import type { Recipe } from '../session/types.ts';
import { reopen } from '../state/opening.ts';
import { TextInput } from '../widgets/TextInput.tsx';
import { useEdits } from '../widgets/useEdits.ts';

const FIELDS = {
  dims: { label: 'Size', placeholder: '256x256x128' },
  type: { label: 'Type', placeholder: '' },
  missing: { label: 'Missing value', placeholder: 'none' },
  crop: { label: 'Crop', placeholder: 'x0:x1,y0:y1,z0:z1' },
  downsample: { label: 'Downsample', placeholder: '1' },
};

interface Props {
  recipe: Recipe;
  names: (keyof typeof FIELDS)[];
  /** Every option, shown or not. */
  initial: OptionTexts;
  action: string;
  /** Shows more beside the form as it is filled in. */
  aside?: (texts: OptionTexts, edit: (change: OptionTexts) => void) => ReactNode;
}

/** Reads the same files again with other options. */
export function OptionsForm({ recipe, names, initial, action, aside }: Props): ReactElement {
  const { texts, edit, submitted } = useEdits(action, initial);
  const [problem, setProblem] = useState('');
  const submit = (event: { preventDefault(): void }): void => {
    event.preventDefault();
    try {
      void reopen(recipe, parseOptions(texts));
      submitted();
      setProblem('');
    } catch (error) {
      setProblem((error as Error).message);
    }
  };
  return (
    <form className="options-form" onSubmit={submit}>
      {names.map((name) => {
        const control = {
          value: texts[name] ?? '',
          onChange: (event: { target: { value: string } }) => edit({ [name]: event.target.value }),
        };
        return (
          // biome-ignore lint/a11y/noLabelWithoutControl: both alternatives are controls.
          <label key={name}>
            {FIELDS[name].label}
            {name === 'type' ? (
              <select {...control}>
                {SAMPLE_TYPES.map((type) => (
                  <option key={type}>{type}</option>
                ))}
              </select>
            ) : (
              <TextInput name={name} placeholder={FIELDS[name].placeholder} {...control} />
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
