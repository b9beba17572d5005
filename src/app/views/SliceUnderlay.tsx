import { type ReactElement, useCallback, useState } from 'react';
import { useChannelNames } from '../panels/useColumn.ts';
import { ask } from '../session/client.ts';
import type { Underlay } from '../session/table-calls.ts';
import { showError, useView } from '../state/store.ts';
import { useLatest } from '../widgets/useLatest.ts';

/** The other choices are channels, whose names follow a colon. */
const [PREPARED, AS_READ] = ['prepared', 'read'];

interface Under {
  /** Unset for the prepared field. */
  underlay?: Underlay & { name?: string };
  /** Unset where there is nothing to choose. */
  control?: ReactElement;
}

/** The samples under the regions. Over distances, objects are better judged on the image that they came from. */
export function useUnderlay(): Under {
  const work = useView((view) => view.work);
  const channels = useChannelNames();
  const [picked, setPicked] = useState<string>();
  const isPrepared =
    work.prepared.field.values !== work.dataset.field.values && (work.recipe.smooth || work.recipe.distance);
  const choices = new Map([[PREPARED, isPrepared ? (work.recipe.distance ? 'Distance' : 'Smoothed') : 'Image']]);
  if (!work.analysis.tiled) {
    if (isPrepared) choices.set(AS_READ, 'Image');
    for (const name of channels) choices.set(`:${name}`, name);
  }
  const choice = [picked, work.recipe.distance && AS_READ].find((each) => each && choices.has(each)) || PREPARED;

  const load = useCallback(async () => {
    if (choice === PREPARED) return undefined;
    const name = choice === AS_READ ? undefined : choice.slice(1);
    const underlay = await ask(work, (remote) => remote.underlay(work.id, name));
    return { ...underlay, name };
  }, [work, choice]);
  const onError = useCallback((error: unknown) => {
    showError(error);
    setPicked(PREPARED);
  }, []);
  const loaded = useLatest(load, onError);
  const fits = choice !== PREPARED && loaded?.field.values.length === work.prepared.field.values.length;
  return {
    underlay: fits ? loaded : undefined,
    control:
      choices.size > 1 ? (
        <select
          className="underlay"
          aria-label="Under the regions"
          title="What is shown under the regions"
          value={choice}
          onChange={({ target }) => setPicked(target.value)}
        >
          {[...choices].map(([value, words]) => (
            <option key={value} value={value}>
              {words}
            </option>
          ))}
        </select>
      ) : undefined,
  };
}
