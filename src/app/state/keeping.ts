/** Keeps the work in the browser as it goes, as a project under its data's checksum. No sample is stored. */
import type { Fingerprint } from '../../pipeline/fingerprint.ts';
import { type Project, parseProject, printProject } from '../../pipeline/project.ts';
import { projectOf } from './record.ts';
import { useStore, type View } from './store.ts';

const PREFIX = 'treeline-work ';
const REST_MILLISECONDS = 300;

const keyOf = ({ shape, checksum }: Fingerprint): string => `${PREFIX}${shape} ${checksum}`;

/** The latest view whose work has not been stored. */
let waiting: View | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

/** A browser keeps a few megabytes, which a selection of more parts would fill at the cost of names and corrections. */
const MOST_SELECTED = 10_000;

const keptOf = (view: View): View =>
  view.marks.selected.length > MOST_SELECTED ? { ...view, marks: { ...view.marks, selected: [] } } : view;

function store(): void {
  clearTimeout(timer);
  if (!waiting) return;
  const view = waiting;
  waiting = undefined;
  try {
    localStorage.setItem(keyOf(view.origin), printProject(projectOf(keptOf(view))));
    useStore.setState({ isUnsaved: false });
  } catch {
    useStore.setState({ isUnsaved: true });
  }
}

export function keptWork(data: Fingerprint): Project | undefined {
  store();
  try {
    const text = localStorage.getItem(keyOf(data));
    return text ? parseProject(data.name, text) : undefined;
  } catch {
    // Storage is refused, or holds what this release cannot read.
    return undefined;
  }
}

/** Forgets the work on this data, or on all. */
export function forgetWork(data?: Fingerprint): void {
  waiting = undefined;
  try {
    for (const key of data ? [keyOf(data)] : Object.keys(localStorage))
      if (key.startsWith(PREFIX)) localStorage.removeItem(key);
  } catch {
    // Where storage is refused, nothing was kept.
  }
}

/** Whether what is on screen may be replaced: it is kept, or the person agrees to lose it. */
export function mayLeave(): boolean {
  store();
  const question = 'This browser does not keep your work, and it is not saved as a project. Leave it all the same?';
  return !useStore.getState().isUnsaved || confirm(question);
}

const PARTS = ['work', 'asked', 'marks', 'others', 'series'] as const;

/** What has only been opened is no work yet, and replaces none that was kept. */
export function keepWork(): void {
  useStore.subscribe(({ view }, { view: before }) => {
    if (!view || !before || PARTS.every((part) => view[part] === before[part])) return;
    if (view.work.recipe.input !== before.work.recipe.input) {
      store();
      useStore.setState({ isUnsaved: false });
      return;
    }
    waiting = view;
    clearTimeout(timer);
    timer = setTimeout(store, REST_MILLISECONDS);
  });
  addEventListener('pagehide', store);
  addEventListener('beforeunload', (event) => {
    store();
    if (useStore.getState().isUnsaved) event.preventDefault();
  });
}
