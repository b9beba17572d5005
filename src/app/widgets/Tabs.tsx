import type { KeyboardEvent, ReactElement } from 'react';

interface Props<Name extends string> {
  label: string;
  /** The id of the element with the role tabpanel. */
  panel: string;
  names: readonly Name[];
  current: Name;
  onChange: (name: Name) => void;
}

export function Tabs<Name extends string>({ label, panel, names, current, onChange }: Props<Name>): ReactElement {
  const onKeyDown = (event: KeyboardEvent): void => {
    const at = names.indexOf(current);
    const wanted = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    const next = (wanted + names.length) % names.length;
    onChange(names[next]);
    (event.currentTarget.children[next] as HTMLElement).focus();
  };
  return (
    <div role="tablist" aria-label={label} className="tabs" onKeyDown={onKeyDown}>
      {names.map((name) => (
        <button
          key={name}
          type="button"
          role="tab"
          aria-selected={name === current}
          aria-controls={panel}
          tabIndex={name === current ? 0 : -1}
          onClick={() => onChange(name)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}
