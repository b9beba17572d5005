import type { ReactElement } from 'react';
import { save, stemOf } from '../saving.ts';
import { ask } from '../session/client.ts';
import type { TableQuery } from '../session/features.ts';
import { currentView, useView } from '../state/store.ts';

const MEANING = {
  cores: 'Rows and mask hold the cores. Pale arcs are in neither.',
  basins: 'Rows and mask hold the whole objects, as coloured.',
  islands: 'Rows and mask hold the islands, as coloured.',
};

/** Says what the rows measure, and saves them. */
export function TableFoot({ query }: { query: TableQuery }): ReactElement {
  const regions = useView((view) => view.pruning.regions);
  const onClick = (): Promise<void> => {
    const { work, pruning, names } = currentView();
    return save(`${stemOf(work.dataset.field)}-features.csv`, (file) =>
      ask(work, (remote) => remote.writeTable(work.id, pruning, query, names, file)),
    );
  };
  return (
    <div className="table-foot row">
      <p className="muted grow">{MEANING[regions]}</p>
      <button type="button" aria-label="Save table as shown" title="As .csv, in this order" onClick={onClick}>
        Save table
      </button>
    </div>
  );
}
