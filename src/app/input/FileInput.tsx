import { createRef, type ReactElement, useEffect, useState } from 'react';
import { warmUp } from '../session/client.ts';
import { openChosen, openDropped, type TakeFiles } from './files.ts';

const input = createRef<HTMLInputElement>();
let taking: TakeFiles | undefined;

/** The files are opened, unless there is another to `take` them. */
export function chooseFiles(what: 'files' | 'folder', take?: TakeFiles): void {
  taking = take;
  const element = input.current as HTMLInputElement;
  element.webkitdirectory = what === 'folder';
  element.click();
  warmUp();
}

/** The page's one file input, and the whole window as a place to drop on. */
export function FileInput(): ReactElement {
  const [over, setOver] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const { signal } = listening;
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(event.type === 'dragover');
      if (event.type === 'drop') openDropped(event.dataTransfer);
    };
    addEventListener('dragenter', warmUp, { signal, once: true });
    addEventListener('dragover', onDrag, { signal });
    addEventListener('drop', onDrag, { signal });
    addEventListener('dragleave', (event) => event.relatedTarget || setOver(false), { signal });
    const element = input.current as HTMLInputElement;
    const reset = (): void => {
      // Emptied, so that the same file can be chosen again.
      element.value = '';
      element.webkitdirectory = false;
      taking = undefined;
    };
    element.addEventListener('cancel', reset, { signal });
    element.addEventListener(
      'change',
      () => {
        openChosen(element.files as FileList, taking);
        reset();
      },
      { signal },
    );
    return () => listening.abort();
  }, []);
  return (
    <>
      <input ref={input} type="file" multiple className="visually-hidden" aria-label="Files to open" tabIndex={-1} />
      {over && <div className="drop-veil">Drop to open</div>}
    </>
  );
}
