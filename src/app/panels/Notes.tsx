import { type ReactElement, useState } from 'react';
import { canShareMemory } from '../../field/samples.ts';
import { isAnatomical } from '../../render/anatomy.ts';
import { isHounsfield } from '../../render/volume/presets.ts';
import { formatNumber, plural } from '../numbers.ts';
import { loadedFrom } from '../state/deepening.ts';
import { changeSettings, chooseSeries } from '../state/opening.ts';
import { useView } from '../state/store.ts';
import { describeSize } from './DataPanel.tsx';
import { RawForm } from './RawForm.tsx';
import { ReadersNote } from './ReadersNote.tsx';
import { BackgroundOffer } from './RegionSwitch.tsx';
import { ONE_THREAD } from './Welcome.tsx';
import { WorkNotes } from './WorkNotes.tsx';

/** What was chosen from the file, and what the user should know about it. Empty for a plain file. */
export function Notes(): ReactElement {
  const { dataset, recipe, analysis } = useView((view) => view.work);
  const { field, choices, notes, summary, fillValue } = dataset;
  const { arrays, series, raw } = choices;
  const [formOpenOn, setFormOpenOn] = useState<string>();
  const readAs = raw && `${raw.dims.join(' × ')} ${raw.type}`;
  const changingRaw = formOpenOn === readAs;
  const { crop, downsample = 1 } = recipe;
  const { tiled, sizes } = analysis;
  const isCut = recipe.floor !== undefined || recipe.ceiling !== undefined;
  const leftOut =
    tiled &&
    sizes.reduce(
      (rest, size) => rest - size,
      tiled.grid.dims.reduce((a, b) => a * b),
    );
  const missing = leftOut === undefined ? summary.missing : isCut ? 0 : leftOut;
  const isCt = useView(({ display }) => display !== undefined && isHounsfield(display));
  const looksLikeScan = (isCt || /DICOM|NIfTI|Analyze/.test(dataset.format)) && !isAnatomical(field);
  const sentences = [
    field.kind === 'grid' &&
      field.copyOf &&
      `The tree and the table are of every sample. The pictures show a copy of ${describeSize(field.dims)}.`,
    missing > 0 && `${plural(missing, 'sample is', 'samples are')} missing, and left out as background.`,
    (crop || downsample > 1) && `${crop ? 'Cropped' : 'Downsampled'}; see the Data tab.`,
    loadedFrom(analysis) > 0 &&
      `Features of a persistence under ${formatNumber(loadedFrom(analysis))} ${tiled ? 'are left out here, and the command finds them' : 'are computed when the slider goes below that'}.`,
    looksLikeScan && 'The file does not say which way the patient lies, so the sides are not labelled.',
    !canShareMemory && ONE_THREAD,
  ].filter((sentence) => typeof sentence === 'string');

  return (
    <div className="notes">
      {series && (
        <label>
          {series.areLevels ? 'Level' : 'Series'}
          <select value={series.chosen} onChange={(event) => chooseSeries(event.target.value)}>
            {series.all.map(({ id, label }) => (
              <option key={id} value={id}>
                {label}
              </option>
            ))}
          </select>
        </label>
      )}
      {arrays && (
        <label>
          Array
          <select
            value={arrays.chosen}
            onChange={(event) => changeSettings({ array: event.target.value, missing: undefined })}
          >
            {arrays.all.map((name) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
          </select>
        </label>
      )}
      {raw && (
        <div className="row">
          Read as {readAs}
          <button
            type="button"
            aria-expanded={changingRaw}
            onClick={() => setFormOpenOn(changingRaw ? undefined : readAs)}
          >
            Change
          </button>
        </div>
      )}
      {fillValue !== undefined && (
        <div className="row offer">
          {formatNumber(fillValue)} looks like a fill value.
          <button type="button" onClick={() => changeSettings({ missing: fillValue })}>
            Treat as missing
          </button>
        </div>
      )}
      <BackgroundOffer />
      <WorkNotes />
      {notes.map((note) => (
        <ReadersNote key={note} note={note} />
      ))}
      {sentences.map((sentence) => (
        <p key={sentence} className="muted">
          {sentence}
        </p>
      ))}
      {raw && changingRaw && (
        <RawForm
          recipe={recipe}
          known={raw}
          bytes={raw.dims[0] * raw.dims[1] * raw.dims[2] * field.values.BYTES_PER_ELEMENT + (recipe.offset ?? 0)}
        />
      )}
    </div>
  );
}
