import {
  type ReactElement,
  useCallback,
  useEffect,
  useEffectEvent,
  useImperativeHandle,
  useMemo,
  useRef,
  useState,
} from 'react';
import { type Grid, gridIndex, type Vec3 } from '../../field/field.ts';
import { triple } from '../../field/vectors.ts';
import { toPng } from '../../render/canvas.ts';
import { PrepareClient } from '../../render/prepare/client.ts';
import { valueReader } from '../../render/prepare/value-scale.ts';
import { objectAt } from '../../render/regions.ts';
import { isWorthAWorker } from '../../render/slice/image.ts';
import { type Ruler, slicePlanes, vertexAt } from '../../render/slice/plane.ts';
import { type GreyWindow, greysOf, wholeWindow } from '../../render/volume/presets.ts';
import { labelAt } from '../../tree/segment/labels.ts';
import type { Simplified } from '../../tree/types.ts';
import { formatNumber } from '../numbers.ts';
import { Range } from './Range.tsx';
import { describeSample } from './readout.ts';
import { SlicePane } from './SlicePane.tsx';
import { useUnderlay } from './SliceUnderlay.tsx';
import { useTheme } from './useTheme.ts';
import type { SliceViewProps } from './viewProps.ts';
import { WindowControl } from './WindowControl.tsx';
import './views.css';

export function SliceView(props: SliceViewProps): ReactElement {
  const { field, tree, display, simplified, selected, hidden, objects, contours, focus, onPick, settings, onSettings } =
    props;
  const { dims } = field;
  const panes = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState<Vec3>(() => triple((axis) => dims[axis] >> 1));
  const [hovered, setHovered] = useState<Vec3>();
  const [overlay, setOverlay] = useState(0.5);
  const theme = useTheme();
  const planes = useMemo(() => slicePlanes(field), [field]);
  const { underlay, control } = useUnderlay();
  // Other samples have windows of their own, by their channels' names.
  const [windows, setWindows] = useState<Record<string, GreyWindow>>({});
  const greyScale = (underlay ?? display).scale;
  const greyWindow = (underlay ? windows[underlay.name ?? ''] : settings.greyWindow) ?? wholeWindow(greyScale);
  const [black, white] = greysOf(greyScale, greyWindow);
  const [preparer] = useState(() => new PrepareClient());
  useEffect(() => () => preparer.dismiss(), [preparer]);
  const paint = useCallback(
    (first: number, across: Ruler, down: Ruler) => {
      const appearance = { theme, greys: [black, white] as const, overlay, isOutlined: underlay?.name !== undefined };
      const frame = { first, width: across.pixels, height: down.pixels, columns: across.runs(), rows: down.runs() };
      const { scale, probes } = display;
      const under = underlay && { ...(underlay.field as Grid), points: undefined };
      const samples = { field: { ...field, points: undefined }, under, labels: tree.labels, scale, probes };
      const job = { ...appearance, ...frame, ...samples };
      return preparer.run('paintSlice', job, { simplified, selected, hidden, objects }, isWorthAWorker(field, tree));
    },
    [preparer, field, tree, display, simplified, selected, hidden, objects, theme, black, white, overlay, underlay],
  );

  // The slices go to each new selection, but not when it is made here, where it is in view, nor for a new threshold.
  const last = useRef<{ simplified: Simplified; isOwnPick?: boolean }>({ simplified });
  const follow = useEffectEvent((vertex: number) => {
    if (!last.current.isOwnPick && last.current.simplified === simplified) setCursor(gridIndex(dims, vertex));
  });
  useEffect(() => {
    if (focus !== undefined && selected.size) follow(focus);
  }, [focus, selected]);
  useEffect(() => {
    last.current = { simplified };
  });
  const pick = (sample: Vec3 | undefined, additive: boolean): void => {
    last.current.isOwnPick = Boolean(sample);
    if (sample) setCursor([...sample]);
    if (props.onPoint) props.onPoint(sample && vertexAt(dims, sample));
    else onPick(sample ? regionAt(props, vertexAt(dims, sample)) : -1, additive);
  };
  useImperativeHandle(props.ref, () => ({ png: () => photograph(panes.current as HTMLElement, theme.paper) }));

  return (
    <div className="view slice-view" data-view="slices">
      <div className="view-body">
        <div ref={panes} className="slice-panes">
          {planes.map((plane) => (
            <SlicePane
              key={plane.axis}
              {...{ field, theme, paint, plane, contours, cursor }}
              paths={props.paths}
              points={props.points}
              onCursor={setCursor}
              onHover={setHovered}
              onPick={pick}
            />
          ))}
        </div>
      </div>
      <div className="view-controls">
        {control}
        <WindowControl
          scale={greyScale}
          greyWindow={greyWindow}
          onChange={(greyWindow) =>
            underlay ? setWindows({ ...windows, [underlay.name ?? '']: greyWindow }) : onSettings({ greyWindow })
          }
        />
        <span className="push">
          <Range label="Regions" value={overlay} onChange={setOverlay} />
        </span>
      </div>
      <output className="slice-readout ellipsis" aria-label="Sample" aria-live={hovered ? 'off' : 'polite'}>
        {describe(props, hovered ?? cursor)}
        {underlay &&
          ` · ${underlay.name ?? 'image'} ${formatNumber(valueReader(underlay.field)(vertexAt(dims, hovered ?? cursor)), white - black)}`}
      </output>
    </div>
  );
}

/** The region that a click on a vertex selects; -1 for none. */
function regionAt({ field, tree, simplified, objects }: SliceViewProps, vertex: number): number {
  if (objects) return objectAt(objects, vertex);
  return field.copyOf ? (simplified.arcMap[tree.labels[vertex]] ?? -1) : labelAt(tree, simplified, vertex);
}

function describe(props: SliceViewProps, sample: Vec3): string {
  const { field, display, objects } = props;
  const region = regionAt(props, vertexAt(field.dims, sample));
  const name = objects ? `feature ${region + 1}` : `arc ${region}`;
  return describeSample(field, display, sample, region < 0 ? undefined : name);
}

/** The panes' canvases, laid out as on screen. */
function photograph(panes: HTMLElement, paper: string): Promise<Blob> {
  const whole = panes.getBoundingClientRect();
  const density = Math.min(2, devicePixelRatio);
  return toPng(whole.width * density, whole.height * density, (pen) => {
    pen.scale(density, density);
    Object.assign(pen, { fillStyle: paper, imageSmoothingEnabled: false }).fillRect(0, 0, whole.width, whole.height);
    for (const canvas of panes.querySelectorAll('canvas')) {
      const { left, top, width, height } = canvas.getBoundingClientRect();
      pen.drawImage(canvas, left - whole.left, top - whole.top, width, height);
    }
  });
}
