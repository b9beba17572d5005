import type { ReactElement } from 'react';
import { useColumns } from '../state/columns.ts';
import { plotColumns, provideColumn } from '../state/tabulating.ts';
import { titleOf } from './featureColumns.ts';
import { useHeadings } from './useColumn.ts';

/** Whether the diagram is that of persistence, or of which two columns. */
export function PlotChoice(): ReactElement {
  const plotted = useColumns((state) => state.plotted);
  return (
    <div className="plot-choice row">
      <select
        aria-label="Kind of diagram"
        value={plotted ? 'columns' : 'persistence'}
        onChange={() => (plotted ? useColumns.setState({ plotted: undefined }) : plotColumns('size', 'mean'))}
      >
        <option value="persistence">Persistence</option>
        <option value="columns">Two columns</option>
      </select>
      {plotted && <Axes plotted={plotted} />}
    </div>
  );
}

function Axes({ plotted }: { plotted: readonly [string, string] }): ReactElement {
  const headings = useHeadings() ?? [];
  const choose = async (axis: number, key: string): Promise<void> => {
    await provideColumn(key);
    plotColumns(...(plotted.with(axis, key) as [string, string]));
  };
  const select = (axis: number, label: string): ReactElement => (
    <select
      className="grow"
      aria-label={label}
      value={plotted[axis]}
      onChange={({ target }) => choose(axis, target.value)}
    >
      {!headings.some(({ keys }) => keys.includes(plotted[axis])) && <option>{plotted[axis]}</option>}
      {headings.flatMap((heading) =>
        heading.keys.map((key) => (
          <option key={key} value={key}>
            {titleOf(heading, key)}
          </option>
        )),
      )}
    </select>
  );
  return (
    <>
      {select(1, 'Column up')} <span className="muted">against</span> {select(0, 'Column across')}
    </>
  );
}
