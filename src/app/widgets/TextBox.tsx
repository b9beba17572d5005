import { type ReactElement, useState } from 'react';

interface Props {
  label: string;
  value: string;
  placeholder?: string;
  /** Returns whether the text was acceptable. */
  onCommit: (text: string) => boolean;
}

/** A short box whose text takes effect on Enter, or on leaving it. */
export function TextBox({ label, value, placeholder, onCommit }: Props): ReactElement {
  const [draft, setDraft] = useState<{ text: string; over: string; refused?: boolean }>();
  // A draft lapses when something else changes the value.
  const live = draft?.over === value ? draft : undefined;
  const commit = (): void => {
    if (live) setDraft(onCommit(live.text.trim()) ? undefined : { ...live, refused: true });
  };
  return (
    <input
      type="text"
      className="text-box"
      inputMode="decimal"
      aria-label={label}
      aria-invalid={live?.refused}
      placeholder={placeholder}
      value={live?.text ?? value}
      onChange={(event) => setDraft({ text: event.target.value, over: value })}
      onBlur={commit}
      onKeyDown={({ key }) => {
        if (key === 'Enter') commit();
        if (key === 'Escape') setDraft(undefined);
      }}
    />
  );
}
