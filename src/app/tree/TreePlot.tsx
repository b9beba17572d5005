import { type KeyboardEvent, type MouseEvent, type ReactElement, useMemo, useRef, useState } from 'react';
import { valueAtHeight } from '../../tree/layout/layout.ts';
import { addContour } from '../state/contours.ts';
import { clearSelection, selectArc, selectSubtrees } from '../state/exploring.ts';
import { views } from '../state/mounted.ts';
import { useView } from '../state/store.ts';
import { isAdditive, pointIn } from '../widgets/events.ts';
import type { Size } from '../widgets/useSize.ts';
import { ArcDetails } from './ArcDetails.tsx';
import { ContourHandles } from './ContourHandles.tsx';
import { CutOffLines } from './CutOffLines.tsx';
import { Drawing } from './Drawing.tsx';
import { stepFrom } from './navigation.ts';
import { arcNear, type DrawnArc, type Plot } from './plot.ts';
import { arcOfTarget, Targets, targetId } from './Targets.tsx';
import { type PanZoom, usePanZoom } from './usePanZoom.ts';
import { ValueAxis } from './ValueAxis.tsx';

const PAN_KEYS: Record<string, [number, number]> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
};
const ZOOM_KEYS: Record<string, number> = { '+': 2, '=': 2, '-': 0.5, '0': 0 };

export function TreePlot({ scene, size, ...gestures }: PanZoom & { scene: Plot; size: Size }): ReactElement {
  const simplified = useView((view) => view.simplified);
  const selected = useView((view) => view.selected.arcs);
  const hidden = useView((view) => view.hidden.arcs);
  const { layout, projection, arcs } = scene;
  const frame = useRef<HTMLDivElement>(null);
  const { handlers, wasDragged } = usePanZoom(frame, gestures);
  // The arc that the pointer or the keyboard is on. Its place in the scene changes with the zoom.
  const [cursor, setCursor] = useState({ arc: -1, shown: false });
  const found = arcs.findIndex(({ segment }) => segment === layout.arcSegment[cursor.arc]);
  const active = Math.min(Math.max(found, 0), arcs.length - 1);
  const pointAt = (index: number): void => setCursor({ arc: arcs[index]?.arc ?? -1, shown: true });

  const chosen = useMemo(() => {
    const flags = new Uint8Array(layout.segmentArc.length);
    for (const arc of selected.members) flags[layout.arcSegment[arc]] = 1;
    return flags;
  }, [layout, selected]);

  const indexOf = (event: MouseEvent): number => {
    const arc = arcOfTarget(event.target as SVGElement);
    if (arc === undefined) return arcNear(scene, pointIn(frame.current as Element, event));
    return arcs.findIndex((drawn) => drawn.arc === Number(arc));
  };
  const choose = ({ arc }: DrawnArc, event: MouseEvent | KeyboardEvent): void => {
    selectArc(arc, isAdditive(event), layout);
    if (event.altKey) selectSubtrees();
  };
  const onClick = (event: MouseEvent): void => {
    if (wasDragged()) return;
    const drawn = arcs[indexOf(event)];
    if (drawn) choose(drawn, event);
    else if (!isAdditive(event)) clearSelection();
  };
  const onDoubleClick = (event: MouseEvent): void => {
    const drawn = arcs[indexOf(event)];
    const { y } = pointIn(frame.current as Element, event);
    if (drawn) addContour(drawn.arc, valueAtHeight(layout.range, projection.height(y)));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key } = event;
    const next = active < 0 ? undefined : stepFrom(arcs, active, key);
    if (event.shiftKey && key in PAN_KEYS) gestures.onPan(...PAN_KEYS[key]);
    else if (key in ZOOM_KEYS && !event.ctrlKey && !event.metaKey) {
      const { x = size.width / 2, top = 0, bottom = size.height } = arcs[active] ?? {};
      gestures.onZoom(ZOOM_KEYS[key], { x, y: (top + bottom) / 2 });
    } else if (next !== undefined) pointAt(next);
    else if (active >= 0 && (key === 'Enter' || key === ' ')) choose(arcs[active], event);
    else if (key === 'Escape') clearSelection();
    else return;
    event.preventDefault();
  };
  const hideCursor = (): void => setCursor((old) => (old.shown ? { ...old, shown: false } : old));
  const onMouseMove = (event: MouseEvent): void => {
    const index = event.buttons ? -1 : indexOf(event);
    if (index < 0) hideCursor();
    else if (!cursor.shown || index !== active) pointAt(index);
  };
  const pointed = cursor.shown ? arcs[active] : undefined;

  return (
    <div ref={frame} className="fill">
      {/* biome-ignore lint/a11y/noSvgWithoutTitle: the listbox inside has the name, and a title would pop up. */}
      <svg
        {...size}
        ref={(svg) => {
          views.tree = svg;
        }}
      >
        <ValueAxis scene={scene} size={size} />
        <Drawing simplified={simplified} scene={scene} hidden={hidden} chosen={chosen} />
        <g
          className="targets"
          role="listbox"
          aria-label="Arcs of the tree"
          aria-multiselectable="true"
          aria-activedescendant={active < 0 ? undefined : targetId(scene, active)}
          tabIndex={0}
          {...handlers}
          onClick={onClick}
          onDoubleClick={onDoubleClick}
          onKeyDown={onKeyDown}
          onMouseMove={onMouseMove}
          onMouseLeave={hideCursor}
          onFocus={({ target }) => target.matches(':focus-visible') && pointAt(active)}
          onBlur={hideCursor}
        >
          <rect {...size} />
          <Targets simplified={simplified} scene={scene} chosen={chosen} />
        </g>
        {pointed && (
          <rect
            className="cursor"
            x={pointed.x - pointed.width / 2 - 3}
            y={pointed.top - 3}
            width={pointed.width + 6}
            height={pointed.bottom - pointed.top + 6}
            rx={3}
          />
        )}
        <CutOffLines scene={scene} size={size} />
        <ContourHandles scene={scene} />
      </svg>
      {pointed && <ArcDetails simplified={simplified} scene={scene} drawn={pointed} size={size} />}
    </div>
  );
}
