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
import { gridIndex, position, type Vec3, valueAt } from '../../field/field.ts';
import { triple } from '../../field/vectors.ts';
import { toPng } from '../../render/canvas.ts';
import { PrepareClient } from '../../render/prepare/client.ts';
import { isWorthAWorker } from '../../render/slice/image.ts';
import { type Ruler, slicePlanes, vertexAt } from '../../render/slice/plane.ts';
import { labelAt } from '../../tree/segment/labels.ts';
import type { Simplified } from '../../tree/types.ts';
import { formatNumber } from '../numbers.ts';
import { Range } from './Range.tsx';
import { SlicePane } from './SlicePane.tsx';
import { useTheme } from './useTheme.ts';
import type { SliceViewProps } from './viewProps.ts';
import './views.css';

export function SliceView(props: SliceViewProps): ReactElement {
  const { field, tree, display, simplified, selected, hidden, contours, focus, onPick } = props;
  const { dims } = field;
  const { low, high, brightest } = display.scale;
  const panes = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState<Vec3>(() => triple((axis) => dims[axis] >> 1));
  const [hovered, setHovered] = useState<Vec3>();
  // As shares of the field's range.
  const [width, setWidth] = useState(brightest);
  const [level, setLevel] = useState(brightest / 2);
  const [overlay, setOverlay] = useState(0.5);
  const theme = useTheme();
  const planes = useMemo(() => slicePlanes(field), [field]);
  const [black, white] = [level - width / 2, level + width / 2].map((share) => (1 - share) * low + share * high);
  const [preparer] = useState(() => new PrepareClient());
  useEffect(() => () => preparer.dismiss(), [preparer]);
  const paint = useCallback(
    (first: number, across: Ruler, down: Ruler) => {
      const appearance = { theme, greys: [black, white] as const, overlay };
      const frame = { first, width: across.pixels, height: down.pixels, columns: across.runs(), rows: down.runs() };
      const { scale, probes } = display;
      const samples = { field: { ...field, points: undefined }, labels: tree.labels, scale, probes };
      const job = { ...appearance, ...frame, ...samples };
      return preparer.run('paintSlice', job, { simplified, selected, hidden }, isWorthAWorker(field, tree));
    },
    [preparer, field, tree, display, simplified, selected, hidden, theme, black, white, overlay],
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
    onPick(sample ? labelAt(tree, simplified, vertexAt(dims, sample)) : -1, additive);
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
              onCursor={setCursor}
              onHover={setHovered}
              onPick={pick}
            />
          ))}
        </div>
      </div>
      <div className="view-controls">
        <Range label="Window" min={0.005} step={0.005} value={width} onChange={setWidth} />
        <Range label="Level" step={0.005} value={level} onChange={setLevel} />
        <span className="muted" title="The values drawn black and white">
          {formatNumber(black, white - black)} to {formatNumber(white, white - black)}
        </span>
        <span className="push">
          <Range label="Regions" value={overlay} onChange={setOverlay} />
        </span>
      </div>
      <output className="slice-readout ellipsis" aria-label="Sample" aria-live={hovered ? 'off' : 'polite'}>
        {describe(props, hovered ?? cursor)}
      </output>
    </div>
  );
}

function describe({ field, tree, display, simplified }: SliceViewProps, sample: Vec3): string {
  const vertex = vertexAt(field.dims, sample);
  const value = valueAt(field, vertex);
  const { low, high } = display.scale;
  const place = position(field, vertex).map((at) => formatNumber(at, display.placement.radius));
  const parts = [`index ${sample.join(', ')}`, `position ${place.join(', ')} ${field.unit ?? ''}`.trim()];
  if (Number.isNaN(value)) return [...parts, 'missing'].join(' · ');
  const exact = Number.isInteger(value) && Math.abs(value) < 1e20;
  parts.push(`value ${exact ? field.values[vertex] : formatNumber(value, (high - low) / 100)}`);
  return [...parts, `arc ${labelAt(tree, simplified, vertex)}`].join(' · ');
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
