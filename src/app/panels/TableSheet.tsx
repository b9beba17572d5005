import { type HTMLAttributes, type ReactElement, useId, useRef, useState } from 'react';
import '../styles/table.css';

interface Props extends Omit<HTMLAttributes<HTMLElement>, 'children'> {
  label: string;
  /** What the button shows, and its other attributes. */
  button: HTMLAttributes<HTMLButtonElement>;
  children: (close: () => void) => ReactElement;
}

/** A button whose sheet stands above the table, clear of the rows and of the picture. It stays while it is used. */
export function TableSheet({ label, button, children, ...attributes }: Props): ReactElement {
  const id = useId();
  const sheet = useRef<HTMLElement>(null);
  const [room, setRoom] = useState<number>();
  const roomAbove = (): number => sheet.current?.closest('.panel')?.getBoundingClientRect().top ?? 0;
  // Where the table has been made tall, it is covered after all.
  const foot = Math.max(room ?? 0, Math.min(innerHeight, 470)) - 4;
  return (
    <>
      <button type="button" popoverTarget={id} {...button} />
      <section
        {...attributes}
        ref={sheet}
        id={id}
        popover="auto"
        className="menu table-sheet"
        style={{ bottom: `calc(100dvh - ${foot}px)`, maxHeight: foot - 8 }}
        aria-label={label}
        onBeforeToggle={(event) => setRoom(event.newState === 'open' ? roomAbove() : undefined)}
      >
        {room !== undefined && children(() => sheet.current?.hidePopover())}
      </section>
    </>
  );
}
