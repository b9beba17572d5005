import { type ReactElement, useMemo, useState } from 'react';
import { isGeographic } from '../../field/coordinates/globe.ts';
import { framesIn, type SeriesSettings } from '../../pipeline/options/series.ts';
import { parseOptions } from '../../pipeline/settings.ts';
import { goToFrame, pause, play, stepFrame } from '../state/stepping.ts';
import { currentView, useStore, useView } from '../state/store.ts';
import { frameCount, frameOf, framesTaken, timeLabel, useTime, useTracks } from '../state/time.ts';
import { cancelTracking, changeSeries, track } from '../state/tracking.ts';
import { TextBox } from '../widgets/TextBox.tsx';
import './time.css';

/** Under the picture of a file that has frames. */
export function TimeBar(): ReactElement {
  const work = useView((view) => view.work);
  const range = useView((view) => view.series.frames ?? 'all');
  const [count, shown] = [useView(frameCount), useView(frameOf)];
  const { wanted, isPlaying, running } = useTime();
  const isTracked = useTracks() !== undefined;
  const [isOpen, setOpen] = useState(false);
  const frames = useMemo(() => framesIn(range, count), [range, count]);
  const frame = wanted ?? shown;
  const date = timeLabel({ work }, frame);
  const typeFrame = (text: string): boolean => {
    const isFrame = /^\d+$/.test(text) && Number(text) < count;
    if (isFrame) void goToFrame(Number(text));
    return isFrame;
  };
  const stepButton = (name: string, glyph: string, steps: 1 | -1, isAtEnd: boolean): ReactElement => (
    <button type="button" aria-label={name} title={name} aria-disabled={isAtEnd} onClick={() => stepFrame(steps)}>
      {glyph}
    </button>
  );
  return (
    <section className="time-bar" aria-label="Time" data-frame={shown}>
      <div className="row">
        <button type="button" className="play" onClick={isPlaying ? pause : play}>
          {isPlaying ? 'Pause' : 'Play'}
        </button>
        {stepButton('Previous', '‹', -1, frame <= frames[0])}
        <input
          type="range"
          className="grow"
          aria-label="Time"
          aria-valuetext={`Frame ${frame}${date && `, ${date}`}`}
          max={frames.length - 1}
          value={Math.max(
            0,
            frames.findLastIndex((each) => each <= frame),
          )}
          onChange={({ target }) => goToFrame(frames[target.valueAsNumber])}
        />
        {stepButton('Next', '›', 1, frame >= frames[frames.length - 1])}
        <TextBox
          label="Frame"
          expects={`a whole number from 0 to ${count - 1}`}
          value={String(frame)}
          onCommit={typeFrame}
        />
        <span className={frame === shown ? 'date' : 'date muted'}>{date || `of 0 to ${count - 1}`}</span>
        <button
          type="button"
          className={isTracked || running ? 'track' : 'track primary'}
          title="Follow the features through all frames"
          onClick={running ? cancelTracking : isTracked ? () => useStore.setState({ detail: 'Tracks' }) : track}
        >
          {running ? 'Cancel' : isTracked ? 'Tracked' : 'Track'}
        </button>
        <button type="button" aria-label="Tracking options" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          Options
        </button>
      </div>
      {isOpen && <TrackOptions />}
      {running && (
        <div className="row running">
          <span className="muted">{running.phase}</span>
          <progress className="grow" aria-label="Progress over the frames" value={running.fraction ?? 0} />
        </div>
      )}
    </section>
  );
}

function commit(name: keyof SeriesSettings, text: string): boolean {
  try {
    const change = parseOptions({ [name]: text });
    if (change.frames && framesIn(change.frames, frameCount(currentView())).length === 0) return false;
    changeSeries(change);
  } catch {
    return false;
  }
  const taken = framesTaken(currentView());
  if (!taken.includes(frameOf(currentView()))) void goToFrame(taken[0]);
  return true;
}

function TrackOptions(): ReactElement {
  const series = useView((view) => view.series);
  const field = useView((view) => view.work.dataset.field);
  const hasCores = useView((view) => view.asked.regions === 'cores');
  const box = (label: string, name: keyof SeriesSettings, placeholder: string, expects: string): ReactElement => (
    <TextBox
      {...{ label, placeholder, expects }}
      inputMode={name === 'frames' ? 'text' : 'decimal'}
      value={String(series[name] ?? '')}
      onCommit={(text) => commit(name, text)}
    />
  );
  return (
    <div className="row wrap options">
      <span className="row" title="Link features whose extrema lie at most this far apart, and not those that overlap">
        Reach {box('Reach', 'reach', 'overlap', 'a distance of 0 or more')}
        {isGeographic(field) ? 'km' : field.kind === 'grid' && field.unit}
      </span>
      <span className="row" title="The frames that a track may skip">
        Gap {box('Gap', 'gap', '0', 'a whole number of frames')}
      </span>
      <span className="row" title="First:end, or first:end:step. The end is left out">
        Frames {box('Frames', 'frames', 'all', 'a range with some frames in it, such as 0:100 or 0:100:2')}
      </span>
      {hasCores && series.reach === undefined && (
        <span className="muted">Cores seldom overlap. Give a reach, or choose larger regions.</span>
      )}
    </div>
  );
}
