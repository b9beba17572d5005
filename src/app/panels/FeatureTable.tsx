import { type KeyboardEvent, type ReactElement, useCallback, useEffect, useEffectEvent, useRef, useState } from 'react';
import type { Heading } from '../../features/columns.ts';
import { HUE_COLOURS } from '../../render/colours.ts';
import { rises } from '../../tree/branches.ts';
import { clamp } from '../numbers.ts';
import { ask } from '../session/client.ts';
import { BY_NUMBER, type TableQuery } from '../session/features.ts';
import { rowOfFeature } from '../session/shown-tree.ts';
import { useColumns } from '../state/columns.ts';
import { describeConditions } from '../state/conditions.ts';
import { selectFeature } from '../state/exploring.ts';
import { currentView, showError, useView } from '../state/store.ts';
import { isShown } from '../state/tabulating.ts';
import { isAdditive } from '../widgets/events.ts';
import { useLatest } from '../widgets/useLatest.ts';
import { useSize } from '../widgets/useSize.ts';
import { useSurviving } from '../widgets/useSurviving.ts';
import { ColumnSheet } from './ColumnSheet.tsx';
import { cell, isOfChannel } from './featureColumns.ts';
import { TableFoot } from './TableFoot.tsx';
import { TableSheet } from './TableSheet.tsx';

const ROW_HEIGHT = 25;
/** Browsers cap an element's height, so a very long table scrolls several rows to the pixel. */
const TALLEST = 4e6;

/** The worker sends the batch of rows in sight, and one on each side. */
const BATCH = 200;
/** Measuring passes over every sample, so for a larger field it waits until the slider has rested this long. */
const REST = { samples: 2 ** 21, milliseconds: 200 };

/** Only the rows in sight exist. The worker measures and sorts. */
export function FeatureTable(): ReactElement {
  const work = useView((view) => view.work);
  const simplified = useView((view) => view.simplified);
  const selected = useView((view) => view.selected.rows);
  const names = useView((view) => view.names);
  const where = useView((view) => view.asked.where);
  const shown = useColumns((state) => state.shown);
  const [query, setQuery] = useSurviving<TableQuery>('Order of the table', BY_NUMBER);
  const [scroller, size] = useSize();
  const [scrolled, setScrolled] = useState(0);
  const body = useRef<HTMLTableSectionElement>(null);

  const count = simplified.features.branch.length;
  const visible = Math.max(1, Math.floor((size?.height ?? 0) / ROW_HEIGHT) - 1);
  const beyond = Math.max(0, count - visible);
  const travel = Math.min(beyond * ROW_HEIGHT, TALLEST);
  const first = clamp(Math.round((scrolled / travel) * beyond) || 0, 0, beyond);

  const batch = Math.floor(first / BATCH);
  const measured = useRef<unknown>(undefined);
  const load = useCallback(async () => {
    if (
      measured.current &&
      measured.current !== simplified.unedited &&
      work.prepared.field.values.length > REST.samples
    )
      await new Promise((resolve) => setTimeout(resolve, REST.milliseconds));
    // Read here, since a new threshold that gives the same tree needs no new table.
    const { pruning, simplified: latest } = currentView();
    if (latest !== simplified) return undefined;
    measured.current = simplified.unedited;
    const [start, end] = [Math.max(0, batch - 1) * BATCH, (batch + 2) * BATCH];
    return { simplified, ...(await ask(work, (remote) => remote.table(work.id, pruning, query, start, end))) };
  }, [work, simplified, query, batch]);
  const table = useLatest(load, showError);
  const rows = Array.from(table?.order.subarray(first, first + visible + 1) ?? []);

  /** The table trails the slider by a moment, so a feature is looked up by its extremum. */
  const rowNow = (row: number): number =>
    !table || table.simplified === simplified ? row : rowOfFeature(simplified, table.simplified.features.extremum[row]);
  const choose = (row: number, additive: boolean): void => {
    if (rowNow(row) >= 0) selectFeature(rowNow(row), additive);
  };
  /** Scrolls as little as it takes to show a row, and returns that row's slot. */
  const reveal = (row: number): number => {
    const start = clamp(first, row - visible + 1, row);
    const top = (start / beyond) * travel || 0;
    scroller.current?.scrollTo({ top });
    setScrolled(top);
    return row - start;
  };
  const revealChosen = useEffectEvent((feature: number) => {
    const row = rowOfFeature(simplified, feature);
    if (table?.simplified === simplified && selected.has(row)) reveal(table.order.indexOf(row));
  });
  const lead = useView((view) => view.lead);
  useEffect(() => {
    if (lead !== undefined) revealChosen(lead);
  }, [lead]);
  const onKeyDown = (event: KeyboardEvent, row: number): void => {
    const move = { ArrowDown: 1, ArrowUp: -1, PageDown: visible, PageUp: -visible, End: count, Home: -count }[
      event.key
    ];
    if (!move || table?.simplified !== simplified) return;
    event.preventDefault();
    const next = clamp(row + move, 0, count - 1);
    body.current?.rows[reveal(next)].querySelector('button')?.focus({ preventScroll: true });
    choose(table.order[next], false);
  };

  const span = work.analysis.ranking.range[1] - work.analysis.ranking.range[0];
  // The feature's own number heads each row.
  const columns = table?.headings.slice(1).filter((heading) => isShown(heading, shown)) ?? [];
  const sortOf = (keys: string[]) =>
    keys.includes(query.sortBy[0]) ? (query.descending ? 'descending' : 'ascending') : undefined;
  const sort = (key: string, descending: boolean): void => setQuery({ sortBy: [key], descending });
  const conditions = describeConditions(where);
  const head = (heading: Heading): ReactElement => {
    const { keys, title, help } = heading;
    const button = {
      title: `${help} (${keys.join(', ')})`,
      children: (
        <span className={isOfChannel(heading) ? 'tail' : undefined}>
          <bdi>{title}</bdi>
        </span>
      ),
    };
    const className = keys.some((key) => conditions.has(key)) ? 'chosen' : undefined;
    return (
      <th key={keys[0]} scope="col" className={className} aria-sort={sortOf(keys)}>
        <TableSheet label={`Column ${title}`} button={button}>
          {(close) => (
            <ColumnSheet
              heading={heading}
              onSort={(key, descending) => {
                sort(key, descending);
                close();
              }}
            />
          )}
        </TableSheet>
      </th>
    );
  };

  return (
    <>
      <div className="plot">
        <div ref={scroller} className="fill scroller" onScroll={(event) => setScrolled(event.currentTarget.scrollTop)}>
          <div style={{ height: travel + (size?.height ?? 0) }}>
            <div className="table-window" style={{ height: size?.height }}>
              <table
                className="features"
                aria-label="Features"
                aria-busy={table?.simplified !== simplified}
                aria-rowcount={(table?.order.length ?? 0) + 1}
              >
                <thead>
                  <tr aria-rowindex={1}>
                    <th scope="col" aria-sort={sortOf(['feature'])}>
                      <button
                        type="button"
                        title="Its number in the mask (feature)"
                        onClick={() => sort('feature', sortOf(['feature']) === 'ascending')}
                      >
                        Feature
                      </button>
                    </th>
                    {columns.map(head)}
                  </tr>
                </thead>
                <tbody ref={body}>
                  {table &&
                    rows.map((row, slot) => {
                      const pressed = selected.has(rowNow(row));
                      const peak = rises(table.simplified, table.simplified.features.branch[row]);
                      const name = names.get(rowNow(row));
                      return (
                        <tr
                          // biome-ignore lint/suspicious/noArrayIndexKey: slots keep the focus as rows scroll.
                          key={slot}
                          aria-rowindex={first + slot + 2}
                          onClick={(event) => choose(row, isAdditive(event))}
                        >
                          <th scope="row">
                            <button
                              type="button"
                              aria-label={`Feature ${row + 1}, a ${peak ? 'peak' : 'pit'}${name ? `, ${name}` : ''}`}
                              aria-pressed={pressed}
                              tabIndex={slot ? -1 : 0}
                              onKeyDown={(event) => onKeyDown(event, first + slot)}
                            >
                              <i
                                className={peak ? 'peak' : 'pit'}
                                style={{ background: HUE_COLOURS[table.simplified.rowHues[row]] }}
                              />
                              {row + 1}
                              {name && (
                                <span className="name ellipsis" title={name}>
                                  {name}
                                </span>
                              )}
                            </button>
                          </th>
                          {columns.map((column) => (
                            <td key={column.keys[0]}>{cell(table, column, first + slot, work.dataset.field, span)}</td>
                          ))}
                        </tr>
                      );
                    })}
                </tbody>
              </table>
            </div>
          </div>
        </div>
      </div>
      <TableFoot query={query} headings={table?.headings ?? []} />
    </>
  );
}
