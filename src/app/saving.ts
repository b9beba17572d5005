import type { Field } from '../field/field.ts';
import { settledView } from './state/simplifying.ts';
import { showError, useStore, type View } from './state/store.ts';

/** The input's name without its folder and extension, with which the names of its exports begin. */
export const stemOf = ({ name }: Field): string =>
  (name.split('/').pop() as string).replace(/(\.\w{1,5})?(\.gz|\.bz2)?$/i, '') || 'field';

export type Write = (view: View, name: string) => Promise<Blob>;

export function download(name: string, blob: Blob): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(URL.revokeObjectURL, 30_000, href);
}

/** Hands a file to the browser, once the view has caught up with the controls and the whole file is written. */
export async function save(name: string, write: Write): Promise<void> {
  useStore.setState({ writing: name });
  try {
    download(name, await write(await settledView(), name));
  } catch (error) {
    if ((error as Error).name !== 'AbortError') showError(error);
  } finally {
    useStore.setState({ writing: undefined });
  }
}

/** The tree as drawn, with the theme's colours written in and without what only serves the pointer. */
export function standaloneSvg(svg: SVGSVGElement): Blob {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  for (const element of copy.querySelectorAll('.targets, .cursor, .unset')) element.remove();
  const style = getComputedStyle(svg);
  copy.setAttribute('viewBox', `0 0 ${svg.clientWidth} ${svg.clientHeight}`);
  copy.setAttribute('font-family', style.fontFamily);
  copy.insertAdjacentHTML('afterbegin', '<rect width="100%" height="100%" fill="var(--panel)"/>');
  const text = new XMLSerializer().serializeToString(copy);
  const resolved = text.replace(/var\((--[\w-]+)\)/g, (_, name) => style.getPropertyValue(name));
  return new Blob([resolved], { type: 'image/svg+xml' });
}
