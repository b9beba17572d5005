import { type ReactElement, type ReactNode, useId, useState } from 'react';

interface Props {
  label: string;
  /** The part of the label that a narrow window has room for. */
  short?: string;
  children: ReactNode;
}

/** A button that shows a sheet of further buttons, which closes when one is pressed. */
export function Menu({ label, short, children }: Props): ReactElement {
  const id = useId();
  const [open, setOpen] = useState(false);
  return (
    <>
      <button type="button" className="menu-button" popoverTarget={id} aria-label={short && label}>
        {short ? (
          <>
            <span className="if-wide">{label}</span>
            <span className="if-narrow">{short}</span>
          </>
        ) : (
          label
        )}
      </button>
      {/* biome-ignore lint/a11y/useKeyWithClickEvents: the clicks come from buttons, which keys press too. */}
      <section
        id={id}
        popover="auto"
        className="menu"
        aria-label={label}
        onBeforeToggle={(event) => setOpen(event.newState === 'open')}
        onClick={(event) => (event.target as Element).closest('button') && event.currentTarget.hidePopover()}
      >
        {open && children}
      </section>
    </>
  );
}
