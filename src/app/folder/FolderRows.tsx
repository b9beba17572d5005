import { type KeyboardEvent, memo, type ReactElement } from 'react';
import { formatCount, formatNumber } from '../numbers.ts';
import { useStore } from '../state/store.ts';
import { inPageWords } from '../wording.ts';
import { type FolderRun, openSet } from './state.ts';
import type { FolderRow, ListedSet } from './types.ts';

/** The folders that all names begin with. */
function sharedFolder(sets: ListedSet[]): string {
  let folder = sets[0]?.name.replace(/[^/]*$/, '') ?? '';
  for (const { name } of sets) while (!name.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, '');
  return folder;
}

/** The list is one stop for Tab, and these keys move within it. */
function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const buttons = [...event.currentTarget.querySelectorAll('button')];
  const at = buttons.indexOf(event.target as HTMLButtonElement);
  const to = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: buttons.length - 1 }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  buttons[to]?.focus();
}

interface RowProps {
  set: ListedSet;
  label: string;
  row?: FolderRow;
  limit: 'floor' | 'ceiling';
  isOpen: boolean;
  isStop: boolean;
}

const Row = memo(({ set, label, row, limit, isOpen, isStop }: RowProps): ReactElement => {
  const said = row?.error ?? row?.warning;
  return (
    <tbody className={isOpen ? 'open' : undefined}>
      <tr>
        <th scope="row">
          <button
            type="button"
            className="ellipsis"
            title={set.name}
            aria-current={isOpen}
            tabIndex={isStop ? 0 : -1}
            onClick={() => openSet(set)}
          >
            {label}
          </button>
        </th>
        <td>{row && (row.error ? 'failed' : formatCount(row.count))}</td>
        <td>{row && !row.error && formatNumber(row[limit] ?? Number.NaN)}</td>
      </tr>
      {said && (
        <tr>
          <td colSpan={3} className="said">
            {inPageWords(said.replace(`${set.name}: `, '')).replace(/^./, (first) => first.toUpperCase())}
          </td>
        </tr>
      )}
    </tbody>
  );
});

export function FolderRows({ sets, run }: { sets: ListedSet[]; run?: FolderRun }): ReactElement {
  const input = useStore((state) => state.view?.work.recipe.input);
  const onScreen = new Set(input && 'files' in input ? input.files.map(({ name }) => name) : []);
  const open = sets.filter(({ members }) => members.every((name) => onScreen.has(name)));
  const current = open.length === 1 ? open[0] : undefined;
  const { floor, ceiling } = run?.job.settings ?? {};
  const limit = floor === undefined && ceiling !== undefined ? 'ceiling' : 'floor';
  const { length } = sharedFolder(sets);
  return (
    <div className="folder-rows">
      <table aria-label="Files" onKeyDown={moveFocus}>
        <thead>
          <tr>
            <th scope="col">File</th>
            <th scope="col">Features</th>
            <th scope="col">{limit === 'floor' ? 'Floor' : 'Ceiling'}</th>
          </tr>
        </thead>
        {sets.map((set) => (
          <Row
            key={set.name}
            {...{ set, limit }}
            label={set.name.slice(length)}
            row={run?.rows.get(set.name)}
            isOpen={set === current}
            isStop={set === (current ?? sets[0])}
          />
        ))}
      </table>
    </div>
  );
}
