import {
  type KeyboardEvent,
  type ReactElement,
  useCallback,
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import { type Grid, gridIndex, type Vec3 } from '../../field/field.ts';
import { triple } from '../../field/vectors.ts';
import type { ShownContour, Theme } from '../../render/appearance.ts';
import { freshPen } from '../../render/canvas.ts';
import { drawPaths, type TrackPath } from '../../render/paths.ts';
import { drawContours, drawGuides, drawPoints } from '../../render/slice/overlay.ts';
import { type Framing, type Ruler, rulersOf, type SlicePlane, vertexAt, WHOLE } from '../../render/slice/plane.ts';
import { clamp } from '../numbers.ts';
import { isAdditive } from '../widgets/events.ts';
import { useLatest } from '../widgets/useLatest.ts';
import { useSize } from '../widgets/useSize.ts';
import { Range } from './Range.tsx';
import { ARROWS, type Point, useGestures, ZOOM_KEYS, zoomFactor } from './useGestures.ts';

interface SlicePaneProps {
  field: Grid;
  theme: Theme;
  /** Paints the slice whose first vertex is given. */
  paint: (first: number, across: Ruler, down: Ruler) => Promise<ImageData>;
  plane: SlicePlane;
  contours: readonly ShownContour[];
  paths: readonly TrackPath[];
  points: readonly number[];
  cursor: Vec3;
  onCursor: (cursor: Vec3) => void;
  onHover: (sample?: Vec3) => void;
  /** `sample` is unset for a click beside the slice. */
  onPick: (sample: Vec3 | undefined, additive: boolean) => void;
}

const HELP =
  'The arrow keys move the crosshair, Page Up and Page Down change the slice, and Enter selects. ' +
  'Plus and minus zoom; Home shows the whole slice.';
const PAGE_KEYS: Record<string, number | undefined> = { PageUp: 1, PageDown: -1 };
/** The wheel's turn from one slice to the next. */
const SLICE_TURN = 50;

export function SlicePane(props: SlicePaneProps): ReactElement {
  const { field, theme, paint, plane, contours, paths, points, cursor, onCursor, onHover, onPick } = props;
  const { axis } = plane;
  const [host, size] = useSize();
  const [image, guides] = [useRef<HTMLCanvasElement>(null), useRef<HTMLCanvasElement>(null)];
  const [framing, setFraming] = useState(WHOLE);
  const turned = useRef(0);
  const rulers = useMemo(() => rulersOf(plane, framing, size?.width || 1, size?.height || 1), [plane, framing, size]);
  const [across, down] = rulers;
  const first = vertexAt(
    field.dims,
    triple((a) => (a === axis ? cursor[a] : 0)),
  );

  const request = useCallback(() => paint(first, across, down), [paint, first, across, down]);
  const painted = useLatest(useCallback(async () => ({ request, pixels: await request() }), [request]));
  useLayoutEffect(() => {
    if (!painted) return;
    const { width, height } = painted.pixels;
    const canvas = Object.assign(image.current as HTMLCanvasElement, { width, height });
    canvas.getContext('2d')?.putImageData(painted.pixels, 0, 0);
  }, [image, painted]);
  useEffect(() => {
    const pen = freshPen(guides.current as HTMLCanvasElement, rulers[0].pixels, rulers[1].pixels);
    drawContours(pen, { field, plane, rulers, cursor }, contours);
    drawPaths(pen, paths, (vertex) =>
      rulers.map((ruler) => ruler.pixelOf(gridIndex(field.dims, vertex)[ruler.line.axis])),
    );
    drawGuides(pen, { field, plane, rulers, cursor }, theme);
    drawPoints(pen, { field, plane, rulers, cursor }, points);
  }, [guides, field, plane, rulers, cursor, contours, paths, points, theme]);
  // A pane that is zoomed in follows a crosshair that leaves it.
  // biome-ignore lint/correctness/useExhaustiveDependencies: not when the user pans away from it.
  useEffect(() => {
    const pixels = rulers.map((ruler) => ruler.pixelOf(cursor[ruler.line.axis]));
    if (pixels.some((pixel, i) => pixel < 0 || pixel > rulers[i].pixels))
      setFraming({ ...framing, x: across.shareAt(pixels[0]), y: down.shareAt(pixels[1]) });
  }, [cursor]);

  const sampleAt = ({ x, y }: Point): Vec3 | undefined => {
    const sample = triple((a) =>
      a === axis ? cursor[a] : a === across.line.axis ? across.indexAt(x) : down.indexAt(y),
    );
    return sample.includes(-1) ? undefined : sample;
  };
  const step = (along: number, by: number): void =>
    onCursor(triple((a) => clamp(cursor[a] + (a === along ? by : 0), 0, field.dims[a] - 1)));
  const reframe = (change: (old: Framing) => Framing): void =>
    setFraming((old) => {
      const { zoom, x, y } = change(old);
      return zoom <= 1 ? WHOLE : { zoom, x: clamp(x, 0, 1), y: clamp(y, 0, 1) };
    });
  const zoomAbout = (wanted: number, at: Point): void => {
    const [fixedX, fixedY] = [across.shareAt(at.x), down.shareAt(at.y)];
    reframe(({ zoom, x, y }) => {
      const factor = Math.min(wanted, Math.max(...field.dims) / 4 / zoom);
      return { zoom: zoom * factor, x: fixedX + (x - fixedX) / factor, y: fixedY + (y - fixedY) / factor };
    });
  };

  const gestures = useGestures(host, {
    onDrag: (by) =>
      reframe(({ zoom, x, y }) => ({
        zoom,
        x: x - by.x / (across.scale * across.line.extent),
        y: y - by.y / (down.scale * down.line.extent),
      })),
    onWheel(turn, at, isPinch) {
      if (isPinch || field.dims[axis] === 1) return zoomAbout(zoomFactor(turn), at);
      turned.current += turn;
      if (Math.abs(turned.current) < SLICE_TURN) return;
      step(axis, -Math.sign(turned.current));
      turned.current = 0;
    },
    onClick: (at, additive) => onPick(sampleAt(at), additive),
  });
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key } = event;
    const [arrow, zoom, page] = [ARROWS[key], ZOOM_KEYS[key], PAGE_KEYS[key]];
    const stride = event.shiftKey ? 10 : 1;
    const crosshair = (ruler: Ruler): number => ruler.pixelOf(cursor[ruler.line.axis]);
    if (key === 'Enter') onPick(cursor, isAdditive(event));
    else if (event.ctrlKey || event.metaKey || event.altKey) return;
    else if (arrow) {
      const { axis: along, places } = arrow.x ? plane.across : plane.down;
      step(along, stride * (arrow.x + arrow.y) * (places[0] < places[1] ? 1 : -1));
    } else if (page) step(axis, stride * page);
    else if (zoom) zoomAbout(zoom, { x: crosshair(across), y: crosshair(down) });
    else if (key === 'Home') setFraming(WHOLE);
    else return;
    event.preventDefault();
  };

  const name = 'xyz'[axis];
  return (
    <div className="slice-pane">
      <div className="view-body">
        <div
          ref={host}
          className="view-picture"
          data-slice={name}
          data-phase={painted?.request === request ? 'drawn' : 'drawing'}
          role="application"
          aria-label={`Slice across ${name}. ${HELP}`}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it is steered by keys.
          tabIndex={0}
          onKeyDown={onKeyDown}
          {...gestures}
          onMouseMove={({ nativeEvent }) => onHover(sampleAt({ x: nativeEvent.offsetX, y: nativeEvent.offsetY }))}
          onMouseLeave={() => onHover()}
        >
          <canvas ref={image} />
          <canvas ref={guides} />
        </div>
      </div>
      {field.dims[axis] > 1 && (
        <div className="view-controls">
          <span className="muted">{plane.anatomy?.name ?? name}</span>
          <Range
            label={`Slice along ${name}`}
            hideLabel
            max={field.dims[axis] - 1}
            step={1}
            value={cursor[axis]}
            onChange={(index) => step(axis, index - cursor[axis])}
          />
          <span className="slice-index">{cursor[axis]}</span>
        </div>
      )}
    </div>
  );
}
