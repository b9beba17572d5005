import {
  type KeyboardEvent,
  type ReactElement,
  useEffect,
  useEffectEvent,
  useImperativeHandle,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import { type Bearing, Camera, facing, homeBearing } from '../../render/scene/camera.ts';
import type { PictureSize } from '../../render/scene/painter.ts';
import { Scene, type Status } from '../../render/scene/scene.ts';
import { type Clip, canRaise, planeOf, raise } from '../../render/scene/staging.ts';
import { presetWindow, usualPreset } from '../../render/volume/presets.ts';
import { isAdditive } from '../widgets/events.ts';
import { ClipControl } from './ClipControl.tsx';
import { Range } from './Range.tsx';
import { PresetControl, ShowControl } from './ShowControl.tsx';
import { ARROWS, useGestures, ZOOM_KEYS, zoomFactor } from './useGestures.ts';
import { useTheme } from './useTheme.ts';
import type { VolumeViewProps } from './viewProps.ts';
import { WindowControl } from './WindowControl.tsx';
import './views.css';

const HELP =
  '3D view. Drag or use the arrow keys to turn it, with Shift to move it. Scroll, or press plus and minus, to zoom. ' +
  'Click a feature, or press Enter for the one in the middle, to select it. X, Y and Z look along an axis; Home resets.';
const DEGREES_A_PIXEL = 0.4;
const PIXELS_A_KEY = 30;

export function VolumeView(props: VolumeViewProps): ReactElement {
  const {
    field,
    display,
    simplified,
    selected,
    hidden,
    objects,
    contours,
    paths,
    points,
    onPick,
    settings,
    onSettings,
  } = props;
  const host = useRef<HTMLDivElement>(null);
  const scene = useRef<Scene>(undefined);
  const [camera] = useState(() => new Camera());
  const [status, setStatus] = useState<Status>({ phase: 'drawing' });
  const [opacity, setOpacity] = useState(1);
  const [relief, setRelief] = useState(canRaise(field) ? 0.35 : 0);
  const [clip, setClip] = useState<Clip>();
  const theme = useTheme();
  const { lift, box } = useMemo(() => raise(display.placement.box, relief), [display, relief]);
  const plane = useMemo(() => clip && planeOf(box, clip), [box, clip]);
  const regions = useMemo(() => ({ simplified, selected, hidden, objects }), [simplified, selected, hidden, objects]);
  const show = display.isSolid ? settings.show : 'regions';
  const preset = useMemo(() => settings.preset ?? usualPreset(display), [settings.preset, display]);
  const greyWindow = useMemo(
    () => settings.greyWindow ?? presetWindow(display, preset),
    [settings.greyWindow, display, preset],
  );
  // The slices take on the volume's window as soon as it is shown.
  useEffect(() => {
    if (show !== 'regions' && !settings.greyWindow) onSettings({ greyWindow });
  });

  // Until the user moves the camera, it keeps the whole field in view from this side.
  const bearing = useRef<Bearing>(homeBearing(field, box));
  const isMoved = useRef(false);
  const onSize = useEffectEvent(({ width, height }: PictureSize) => {
    if (!isMoved.current) camera.frame(box, display.contents, bearing.current, width / height);
  });
  const move = (change: () => void): void => {
    isMoved.current = true;
    change();
    scene.current?.redraw();
  };
  const lookFrom = (side: Bearing): void => {
    bearing.current = side;
    isMoved.current = false;
    scene.current?.redraw();
  };

  // Before the page is painted, so that a picture that is out of date never passes for drawn.
  useLayoutEffect(() => {
    const listener = { onStatus: setStatus, onSize: (size: PictureSize) => onSize(size) };
    const made = new Scene(host.current as HTMLElement, { field, display, camera }, listener);
    scene.current = made;
    return () => made.dispose();
  }, [field, display, camera]);
  useLayoutEffect(
    () =>
      scene.current?.show({
        show,
        preset,
        greyWindow,
        regions,
        contours,
        paths,
        points,
        theme,
        opacity,
        plane,
        lift,
        box,
      }),
    [show, preset, greyWindow, regions, contours, paths, points, theme, opacity, plane, lift, box],
  );
  useImperativeHandle(props.ref, () => ({
    getCamera: () => (isMoved.current || status.phase === 'drawn' ? camera.pose : undefined),
    setCamera: (pose) => move(() => Object.assign(camera, { pose })),
    whenSeen: async () => scene.current?.whenSeen(),
    png: () => (scene.current as Scene).png(),
  }));

  const drag = (x: number, y: number, slides: boolean): void => {
    const height = (host.current as HTMLElement).clientHeight;
    move(() => (slides ? camera.slide(x / height, y / height) : camera.turn(x * DEGREES_A_PIXEL, y * DEGREES_A_PIXEL)));
  };
  const pick = async (x: number, y: number, additive: boolean): Promise<void> => {
    if (props.onPoint) return props.onPoint(scene.current?.vertexAt(x, y, props.candidates()));
    const region = await scene.current?.pick(x, y);
    if (region !== undefined) onPick(region, additive);
  };
  const gestures = useGestures(host, {
    onDrag: ({ x, y }, isAlternate) => drag(x, y, isAlternate),
    onWheel: (turn) => move(() => camera.zoom(zoomFactor(turn))),
    onClick: ({ x, y }, additive) => pick(x, y, additive),
  });
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, currentTarget } = event;
    const [arrow, zoom, axis] = [ARROWS[key], ZOOM_KEYS[key], ['x', 'y', 'z'].indexOf(key.toLowerCase())];
    if (key === 'Enter') void pick(currentTarget.clientWidth / 2, currentTarget.clientHeight / 2, isAdditive(event));
    else if (event.ctrlKey || event.metaKey || event.altKey) return;
    else if (arrow) drag(arrow.x * PIXELS_A_KEY, arrow.y * PIXELS_A_KEY, event.shiftKey);
    else if (zoom) move(() => camera.zoom(zoom));
    else if (axis >= 0) lookFrom(facing(field, axis));
    else if (key === 'Home') lookFrom(homeBearing(field, box));
    else return;
    event.preventDefault();
  };

  const { phase, fault, smallerCopy } = status;
  const hasNoFloor = objects && show !== 'volume' && display.isSolid && display.basinEdge === undefined;
  const [cutOff, part] = display.side > 0 ? ['floor', 'bright'] : ['ceiling', 'dark'];
  return (
    <div className="view">
      <div className="view-body">
        <div
          ref={host}
          className="view-picture"
          data-view="volume"
          data-phase={phase}
          role="application"
          aria-label={HELP}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it is steered by keys.
          tabIndex={0}
          onKeyDown={onKeyDown}
          {...gestures}
        />
        {phase === 'unavailable' && (
          <p className="view-notice" role="status">
            The 3D view needs WebGL 2, which this browser does not give. The slices, the tree, the table and the exports
            all work without it.
          </p>
        )}
        {phase === 'failed' && (
          <p className="view-notice" role="alert">
            This picture could not be drawn, as {fault}. The slices, the tree, the table and the exports still work.
          </p>
        )}
      </div>
      {smallerCopy && (
        <p className="view-note muted">
          Drawn from a smaller copy, {smallerCopy.join(' × ')}. The tree and the measures use every sample.
        </p>
      )}
      {show === 'volume' && selected.size > 0 && (
        <p className="view-note muted">Show Regions or Both to see the selection in colour.</p>
      )}
      {hasNoFloor && (
        <p className="view-note muted">
          With no {cutOff}, only the objects' {part} parts are drawn here.
        </p>
      )}
      {show !== 'regions' && phase !== 'unavailable' && (
        <div className="view-controls">
          <PresetControl
            preset={preset}
            onChange={(preset) => onSettings({ preset, greyWindow: presetWindow(display, preset) })}
          />
          <WindowControl
            scale={display.scale}
            greyWindow={greyWindow}
            onChange={(greyWindow) => onSettings({ greyWindow })}
          />
        </div>
      )}
      <div className="view-controls wrap" hidden={phase === 'unavailable'}>
        {display.isSolid && <ShowControl show={show} onChange={(show) => onSettings({ show })} />}
        <Range label="Opacity" min={0.05} value={opacity} onChange={setOpacity} />
        {canRaise(field) && <Range label="Relief" value={relief} onChange={setRelief} />}
        <ClipControl clip={clip} camera={camera} onChange={setClip} />
        <span className="view-control push">
          {['x', 'y', 'z'].map((name, axis) => (
            <button
              key={name}
              type="button"
              className="quiet"
              aria-label={`Look along ${name}`}
              title={`Look along ${name}`}
              onClick={() => lookFrom(facing(field, axis))}
            >
              {name}
            </button>
          ))}
          <button type="button" aria-label="Reset view" onClick={() => lookFrom(homeBearing(field, box))}>
            Reset
          </button>
        </span>
      </div>
    </div>
  );
}
