import { type ComponentProps, type ReactElement, useLayoutEffect, useRef } from 'react';

interface Props extends Omit<ComponentProps<'input'>, 'type' | 'value' | 'defaultValue' | 'ref'> {
  /** A box that replaces another of the same name takes over its focus and its caret. */
  name: string;
  value: string;
}

/** The box that had the focus when this render removed it. */
let removed: HTMLInputElement | undefined;

const isAllSelected = (box: HTMLInputElement): boolean =>
  box.selectionStart === 0 && box.selectionEnd === box.value.length;

/** The one `<input>` for text. Whatever the page does meanwhile, the next key goes where the person meant it to. */
export function TextInput({ value, ...attributes }: Props): ReactElement {
  const ref = useRef<HTMLInputElement>(null);

  useLayoutEffect(() => {
    const box = ref.current as HTMLInputElement;
    if (removed?.name === box.name) {
      const { selectionStart, selectionEnd } = removed;
      box.value = removed.value;
      box.focus({ preventScroll: true });
      box.setSelectionRange(selectionStart, selectionEnd);
    }
    return () => {
      if (box !== document.activeElement) return;
      removed = box;
      queueMicrotask(() => {
        removed = undefined;
      });
    };
  }, []);

  // React would drop the selection, and a number typed to replace the old one would be added to the new one.
  useLayoutEffect(() => {
    const box = ref.current as HTMLInputElement;
    if (box.value === value) return;
    const replacing = box === document.activeElement && isAllSelected(box);
    box.value = value;
    if (replacing) box.select();
  });

  return <input ref={ref} type="text" autoComplete="off" {...attributes} />;
}
