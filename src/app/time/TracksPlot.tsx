import { type KeyboardEvent, type ReactElement, useEffect, useEffectEvent, useMemo, useRef, useState } from 'react';
import { freshPen } from '../../render/canvas.ts';
import { clamp } from '../numbers.ts';
import { type Tracked, tracksIn } from '../session/tracked.ts';
import { clearSelection } from '../state/exploring.ts';
import { goToFrame, stepFrame } from '../state/stepping.ts';
import { useView } from '../state/store.ts';
import { frameOf, timeLabel, useTime } from '../state/time.ts';
import { goToTrack } from '../state/tracking.ts';
import { ARROWS, useGestures, ZOOM_KEYS, zoomFactor } from '../views/useGestures.ts';
import { useTheme } from '../views/useTheme.ts';
import { useSize } from '../widgets/useSize.ts';
import { type ChartWindow, TrackChart } from './chart.ts';
import { lanesOf } from './lanes.ts';

const HELP =
  'Tracks against time. Click one to go to its feature. Left and right change the frame, up and down the track. ' +
  'Scroll, or press plus and minus, to zoom; drag to move; Home shows all.';
const ALL: ChartWindow = { from: 0, span: Infinity, top: 0 };
const MOST_CURVES = 12;

interface Props {
  tracked: Tracked;
  names: ReadonlyMap<number, string>;
  column: string;
  hovered?: number;
  onHover: (track?: number) => void;
}

export function TracksPlot({ tracked, names, column, hovered, onHover }: Props): ReactElement {
  const [host, size = { width: 1, height: 1 }] = useSize();
  const [below, above] = [useRef<HTMLCanvasElement>(null), useRef<HTMLCanvasElement>(null)];
  const theme = useTheme();
  const [work, frame] = [useView((view) => view.work), useView(frameOf)];
  const selected = useTime((time) => time.selected);
  const [wanted, setWindow] = useState(ALL);
  const lanes = useMemo(() => lanesOf(tracked.spans, tracked.frames.length), [tracked]);
  const { width, height } = size;
  const hasCurve = selected.length > 0;
  const chart = useMemo(
    () => new TrackChart(tracked, lanes, { width, height }, wanted, hasCurve),
    [tracked, lanes, width, height, wanted, hasCurve],
  );
  const { from, span, top } = chart.window;
  const now = tracked.frames.indexOf(frame);

  // A step in time draws only what lies above the tracks.
  const named = JSON.stringify([...names]);
  useEffect(() => {
    const pen = freshPen(below.current as HTMLCanvasElement, width, height);
    chart.drawTracks(pen, theme, new Set([...selected, hovered ?? -1]), new Map(JSON.parse(named)));
  }, [below, chart, width, height, theme, selected, hovered, named]);
  useEffect(() => {
    const pen = freshPen(above.current as HTMLCanvasElement, width, height);
    const labelOf = (slot: number): string => timeLabel({ work }, tracked.frames[slot]) || `${tracked.frames[slot]}`;
    chart.drawCurves(pen, theme, selected.slice(-MOST_CURVES), tracked.columns[column]);
    chart.drawAxis(pen, theme, now, labelOf);
  });
  // The frame and the track that are chosen come into view, but the person may move away from them.
  const reveal = useEffectEvent((slot: number, track?: number) => {
    const y = track ? chart.yOf(track) : 0;
    const isSlotOut = slot >= 0 && (slot + 1 < from || slot > from + span);
    if (isSlotOut || y < 0 || y > chart.room)
      setWindow({
        span,
        from: isSlotOut ? slot - span / 2 : from,
        top: y < 0 || y > chart.room ? top + y - chart.room / 2 : top,
      });
  });
  useEffect(() => reveal(now, selected.at(-1)), [now, selected]);

  const zoom = (factor: number, about: number): void =>
    setWindow({ top, span: span / factor, from: about - (about - from) / clamp(factor, 0, Math.max(1, span / 4)) });
  const gestures = useGestures(host, {
    onDrag: ({ x, y }) => setWindow({ span, from: from - x / chart.slotWidth, top: top - y }),
    onWheel: (turn, { x }) => zoom(zoomFactor(turn), chart.slotAt(x) + 0.5),
    onClick({ x, y }, additive) {
      const [track, slot] = [chart.trackAt(x, y), clamp(Math.round(chart.slotAt(x)), 0, tracked.frames.length - 1)];
      void (track ? goToTrack(tracked, track, slot, additive) : goToFrame(tracked.frames[slot]));
    },
  });
  const chooseNext = (by: number): void => {
    const present = [...tracksIn(tracked, frame).values()].sort((a, b) => lanes[a - 1] - lanes[b - 1]);
    const at = present.indexOf(selected.at(-1) ?? 0);
    const next = present[at < 0 ? 0 : at + by];
    if (next) void goToTrack(tracked, next, now);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [arrow, factor] = [ARROWS[event.key], ZOOM_KEYS[event.key]];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow?.x) void stepFrame(arrow.x > 0 ? 1 : -1);
    else if (arrow) chooseNext(arrow.y);
    else if (factor) zoom(factor, now + 0.5);
    else if (event.key === 'Home') setWindow(ALL);
    else if (event.key === 'Escape') clearSelection();
    else return;
    event.preventDefault();
  };
  return (
    <div
      ref={host}
      className="tracks-plot"
      style={{ cursor: hovered ? 'pointer' : undefined }}
      role="application"
      aria-label={HELP}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it is steered by keys.
      tabIndex={0}
      onKeyDown={onKeyDown}
      {...gestures}
      onMouseMove={({ nativeEvent }) => onHover(chart.trackAt(nativeEvent.offsetX, nativeEvent.offsetY))}
      onMouseLeave={() => onHover()}
    >
      <canvas ref={below} />
      <canvas ref={above} />
    </div>
  );
}
