import { type ReactElement, useMemo } from 'react';
import type { VolumeFormat } from '../../export/volume-formats.ts';
import { commandLine, sameSettings, shaping } from '../../pipeline/settings.ts';
import { formatCount, plural } from '../numbers.ts';
import { download } from '../saving.ts';
import { useStore } from '../state/store.ts';
import { TextInput } from '../widgets/TextInput.tsx';
import { inPageWords } from '../wording.ts';
import { FolderRows } from './FolderRows.tsx';
import { maskFormatsFor } from './masks.ts';
import {
  cancelRun,
  closeFolder,
  type FolderRun,
  folderName,
  isSkipped,
  runFolder,
  settingsOnScreen,
  useFolder,
} from './state.ts';
import type { FolderJob, FolderResult, ListedSet } from './types.ts';

export default function FolderPanel(): ReactElement {
  const { files = [], sets, skip, run } = useFolder();
  const wanted = useMemo(() => sets?.filter(({ name }) => !isSkipped(name, skip)), [sets, skip]);
  const name = folderName(files);
  return (
    <aside className="folder panel" aria-label="More files">
      <div className="bar">
        <h2 className="grow ellipsis">{name === 'files' ? 'More files' : name}</h2>
        <button type="button" className="quiet" aria-label="Close the list" onClick={closeFolder}>
          Close
        </button>
      </div>
      {sets && wanted ? (
        <>
          <div className="folder-controls">
            <Choices isRunning={Boolean(run?.controller)} />
            <Running sets={sets} count={wanted.length} run={run} />
            {run?.result && <Saving job={run.job} result={run.result} sets={sets} />}
          </div>
          <FolderRows sets={wanted} run={run} />
        </>
      ) : (
        <p role="status" className="empty">
          Looking at {plural(files.length, 'file')}…
        </p>
      )}
    </aside>
  );
}

function Choices({ isRunning }: { isRunning: boolean }): ReactElement {
  const { skip, maskFormat } = useFolder();
  const work = useStore((state) => state.view?.work);
  const formats = useMemo(() => (work ? maskFormatsFor({ work }) : []), [work]);
  const chosen = maskFormat ?? formats[0] ?? 'none';
  return (
    <fieldset disabled={isRunning} className="folder-choices">
      {/* biome-ignore lint/a11y/noLabelWithoutControl: TextInput is one. */}
      <label>
        Skip names with
        <TextInput name="skip" value={skip} onChange={({ target }) => useFolder.setState({ skip: target.value })} />
      </label>
      <label>
        Masks
        <select
          value={chosen}
          onChange={({ target }) => useFolder.setState({ maskFormat: target.value as VolumeFormat })}
        >
          {[...new Set([...formats, chosen, 'none'])].map((format) => (
            <option key={format}>{format}</option>
          ))}
        </select>
      </label>
    </fieldset>
  );
}

function outcomeOf({ rows, controller, result, failure }: FolderRun, total: number): string {
  const all = [...rows.values()];
  const failed = all.filter(({ error }) => error).length;
  const share = `${formatCount(rows.size)} of ${plural(total, 'file')}`;
  if (controller) return share;
  if (!result) return `${failure ? 'Stopped' : 'Cancelled'} after ${share}.`;
  const features = all.reduce((sum, { count }) => sum + count, 0);
  const found = `${plural(features, 'feature')} in ${plural(rows.size - failed, 'file')}.`;
  return failed > 0 ? `${found} ${plural(failed, 'file')} failed.` : found;
}

/** `count` of the `sets` are wanted. */
function Running({ sets, count, run }: { sets: ListedSet[]; count: number; run?: FolderRun }): ReactElement {
  const { skip, maskFormat } = useFolder();
  const hasView = useStore((state) => state.view !== undefined);
  const isSame = useStore(
    ({ view }) => !view || !run || sameSettings(shaping(settingsOnScreen(view)), shaping(run.job.settings)),
  );
  const { skipped = [], outputs } = run?.job ?? {};
  const total = sets.length - skipped.length;
  const isSameChoice =
    count === total &&
    skipped.every((name) => isSkipped(name, skip)) &&
    (!maskFormat || maskFormat === (outputs?.mask?.split('{name}')[1] ?? 'none'));
  const isCurrent = run?.result && isSame && isSameChoice;
  return (
    <>
      <button
        type="button"
        className={run?.controller || isCurrent ? undefined : 'primary'}
        disabled={!run?.controller && (!hasView || count === 0)}
        onClick={run?.controller ? cancelRun : runFolder}
      >
        {run?.controller ? 'Cancel' : `Run on ${plural(count, 'file')}`}
      </button>
      {run?.controller && <progress aria-label="Files done" value={run.rows.size} max={total} />}
      <p role="status" aria-label="Outcome" aria-busy={Boolean(run?.controller)} className={run ? undefined : 'muted'}>
        {run ? outcomeOf(run, total) : 'Find the settings on one file, and then run them on all.'}
      </p>
      {run?.failure && (
        <p role="alert" className="said">
          {inPageWords(run.failure).replace(/run them apart\.$/, 'run them apart, or set “Masks” to none.')}
        </p>
      )}
      {run?.result && !isCurrent && <p className="notice">The settings have changed since. Run again to apply them.</p>}
    </>
  );
}

function commandOf({ files, skipped, settings, outputs }: FolderJob, sets: ListedSet[]): string {
  const unwanted = new Set(skipped);
  const inputs = unwanted.size
    ? sets.flatMap(({ name }) => (unwanted.has(name) ? [] : [name]))
    : [...new Set(files.map(({ name }) => name.split('/')[0]))];
  return `${commandLine(inputs, settings, outputs)} --each`;
}

function Saving({ job, result, sets }: { job: FolderJob; result: FolderResult; sets: ListedSet[] }): ReactElement {
  const hasEdits = useStore((state) => Boolean(state.view?.marks.edits.length));
  const measured = useStore((state) => state.view?.asked.measure);
  const lacking = measured?.filter((name) => !job.settings.measure?.includes(name)) ?? [];
  const notices = [
    ...result.warnings,
    hasEdits && 'Corrections to single files are not in these.',
    lacking.length > 0 && `Not measured in these: ${lacking.join(', ')}.`,
  ].filter((notice) => typeof notice === 'string');
  const files = [
    ['Table', 'A row for each feature of each file', job.outputs.features, result.features],
    ['Summary', 'A row for each file', job.outputs.summary, result.summary],
    ['Masks', 'A zip with one for each file', `${folderName(job.files)}-masks.zip`, result.masks],
  ] as const;
  return (
    <>
      <div className="row folder-saves">
        <span className="grow">Save</span>
        {files.map(([title, hint, name, blob]) => (
          <button
            key={title}
            type="button"
            aria-label={`Save the ${title.toLowerCase()}`}
            title={`${hint}: ${name}`}
            disabled={!blob}
            onClick={() => blob && download(name, blob)}
          >
            {title}
          </button>
        ))}
      </div>
      {notices.map((warning) => (
        <p key={warning} className="notice">
          {inPageWords(warning)}
        </p>
      ))}
      <details>
        <summary className="muted">As a command</summary>
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls. */}
        <code className="command" tabIndex={0}>
          {commandOf(job, sets)}
        </code>
      </details>
    </>
  );
}
