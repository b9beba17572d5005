import type { ReactElement } from 'react';
import { tellRefusal } from '../state/store.ts';
import { TextInput } from './TextInput.tsx';
import { useSurviving } from './useSurviving.ts';

interface Props {
  /** No two boxes on screen may have the same. */
  label: string;
  value: string;
  placeholder?: string;
  /** `text` for words. */
  inputMode?: 'decimal' | 'text';
  className?: string;
  /** What the text must be, which is said when one is refused. */
  expects?: string;
  /** Returns whether the text was acceptable. */
  onCommit: (text: string) => boolean;
}

interface Draft {
  text: string;
  refused?: boolean;
  /** The value at the time that the box was left with a refused text, which stays only as long as that does. */
  leftAt?: string;
}

/** A short box whose text takes effect on Enter, or on leaving it. Until then only Escape takes the text away. */
export function TextBox({ label, value, expects, onCommit, ...attributes }: Props): ReactElement {
  const [draft, setDraft] = useSurviving<Draft | undefined>(label, undefined);
  if (draft?.leftAt !== undefined && draft.leftAt !== value) setDraft(undefined);
  const commit = (leftAt?: string): void => {
    if (!draft) return;
    const isAccepted = onCommit(draft.text.trim());
    setDraft(isAccepted ? undefined : { text: draft.text, refused: true, leftAt });
    if (expects) tellRefusal(label, isAccepted ? undefined : `“${draft.text}” is not ${expects}.`);
  };
  return (
    <TextInput
      className="text-box"
      inputMode="decimal"
      {...attributes}
      name={label}
      aria-label={label}
      aria-invalid={draft?.refused}
      data-typing={draft !== undefined}
      value={draft?.text ?? value}
      onChange={(event) => setDraft({ text: event.target.value })}
      onFocus={() => setDraft(draft && { ...draft, leftAt: undefined })}
      onBlur={() => commit(value)}
      onKeyDown={({ key, nativeEvent }) => {
        if (nativeEvent.isComposing) return;
        if (key === 'Enter') commit();
        if (key === 'Escape') setDraft(undefined);
      }}
    />
  );
}
