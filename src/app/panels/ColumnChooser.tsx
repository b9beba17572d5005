import type { DragEvent, ReactElement } from 'react';
import { useColumns } from '../state/columns.ts';
import { showError, useView } from '../state/store.ts';
import { isShown, measureChannel, measureFiles, showColumn, stopMeasuring } from '../state/tabulating.ts';
import { isOfChannel } from './featureColumns.ts';
import { TableSheet } from './TableSheet.tsx';
import { useChannelNames, useHeadings } from './useColumn.ts';

const measureListed = (list: FileList | null): Promise<void> =>
  measureFiles([...(list ?? [])].map((file) => ({ name: file.name, blob: file }))).catch(showError);

/** It is not in the document, whose one file input opens files. */
function pickFiles(): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  input.addEventListener('change', () => measureListed(input.files));
  input.click();
}

/** A file that is dropped here is measured, and not opened. */
function takeDrag(event: DragEvent): void {
  if (!event.dataTransfer.types.includes('Files')) return;
  event.preventDefault();
  event.stopPropagation();
  // To the window, the drag has left.
  dispatchEvent(new Event('dragleave'));
  if (event.type === 'drop') void measureListed(event.dataTransfer.files);
}

export function ColumnChooser(): ReactElement {
  return (
    <TableSheet
      label="Columns"
      button={{ className: 'menu-button', children: 'Columns' }}
      onDragOver={takeDrag}
      onDrop={takeDrag}
    >
      {() => <Choices />}
    </TableSheet>
  );
}

function Choices(): ReactElement {
  const headings = useHeadings()?.slice(1) ?? [];
  const shown = useColumns((state) => state.shown);
  const measure = useView((view) => view.asked.measure);
  const channels = useChannelNames();
  return (
    <>
      <fieldset className="choices" aria-label="Columns to show">
        {headings.map((heading) => (
          <label key={heading.keys[0]} title={`${heading.help} (${heading.keys.join(', ')})`}>
            <input
              type="checkbox"
              checked={isShown(heading, shown)}
              onChange={({ target }) => showColumn(heading, target.checked, headings)}
            />
            <span className={isOfChannel(heading) ? 'tail' : 'ellipsis'}>
              <bdi>{heading.title}</bdi>
            </span>
          </label>
        ))}
      </fieldset>
      <h3>Measure another channel</h3>
      {channels.length > 0 && (
        <fieldset className="choices wide" aria-label="Channels to measure">
          {channels.map((name) => (
            <label key={name} title={name}>
              <input
                type="checkbox"
                checked={measure?.includes(name) ?? false}
                onChange={({ target }) => (target.checked ? measureChannel : stopMeasuring)(name).catch(showError)}
              />
              <span className="ellipsis">{name}</span>
            </label>
          ))}
        </fieldset>
      )}
      <div className="row drop-place">
        <span className="grow muted">Drop a file of the same shape here</span>
        <button type="button" onClick={pickFiles}>
          Choose a file to measure
        </button>
      </div>
    </>
  );
}
