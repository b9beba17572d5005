import type { ReactElement } from 'react';
import type { Heading } from '../../features/columns.ts';
import { save, stemOf } from '../saving.ts';
import { ask } from '../session/client.ts';
import type { TableQuery } from '../session/features.ts';
import { useView } from '../state/store.ts';
import { ColumnChooser } from './ColumnChooser.tsx';
import { TableChips } from './TableChips.tsx';

const MEANING = {
  cores: 'Rows and mask hold the cores. Pale arcs are in neither.',
  basins: 'Rows and mask hold the whole objects.',
  islands: 'Rows and mask hold the islands.',
};

/** Says what the rows measure, and saves them. */
export function TableFoot({ query, headings }: { query: TableQuery; headings: Heading[] }): ReactElement {
  const regions = useView((view) => view.pruning.regions);
  const hasHidden = useView((view) => view.hidden.arcs.size > 0);
  const hasChips = useView((view) => Boolean(view.asked.where?.length || view.simplified.shades));
  const isBoth = useView((view) => view.simplified.kind === 'contour');
  const field = useView((view) => view.work.dataset.field);
  const onClick = (): Promise<void> =>
    save(`${stemOf(field)}-features.csv`, ({ work, pruning, marks }, file) =>
      ask(work, (remote) => remote.writeTable(work.id, pruning, query, marks.names, file)),
    );
  return (
    <div className="table-foot row">
      <TableChips headings={headings} />
      <p className="muted grow">
        {!hasChips && MEANING[regions]}
        {hasHidden && ' Hidden features count too: Drop leaves one out.'}
        {isBoth && !hasChips && ' The deepest pit is the foot of feature 1, and has a row under Pits.'}
      </p>
      <div className="row">
        <ColumnChooser />
        <button
          type="button"
          aria-label="Save table as shown"
          title="As .csv, with every column, in this order"
          onClick={onClick}
        >
          Save table
        </button>
      </div>
    </div>
  );
}
