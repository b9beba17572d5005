import { type ReactElement, useMemo, useState } from 'react';
import { formatCount, plural } from '../numbers.ts';
import { useView } from '../state/store.ts';
import { disc, triangle } from '../widgets/glyphs.ts';
import { useSize } from '../widgets/useSize.ts';
import { axisReach } from './CutOffLines.tsx';
import { buildPlot } from './plot.ts';
import { SelectionBar } from './SelectionBar.tsx';
import { TreePlot } from './TreePlot.tsx';
import { layoutAt, pan, project, WHOLE, zoomAt } from './viewport.ts';

const LEGEND = [
  { name: 'peak', term: 'maximum', path: triangle(6, 6, 4.5, true), kinds: 'contour split join' },
  { name: 'pit', term: 'minimum', path: triangle(6, 6, 4.5, false), kinds: 'contour split join' },
  { name: 'peaks merge', term: 'split saddle', path: disc(6, 6, 2.5), kinds: 'contour split' },
  { name: 'pits merge', term: 'join saddle', path: disc(6, 6, 2.5), kinds: 'contour join', hollow: true },
];

export function TreePanel(): ReactElement {
  const simplified = useView((view) => view.simplified);
  const work = useView((view) => view.work);
  const [moved, setViewport] = useState(WHOLE);
  const reach = useMemo(() => axisReach(work), [work]);
  const viewport = useMemo(() => ({ ...moved, reach }), [moved, reach]);
  const [frame, size] = useSize();
  const scene = useMemo(() => {
    const layout = layoutAt(simplified, viewport.zoom);
    return size && buildPlot(layout, project(layout, viewport, size), size, simplified.sizes);
  }, [simplified, viewport, size]);

  const zoom = (factor: number, point?: { x: number; y: number }): void => {
    if (!size) return;
    const about = point ?? { x: size.width / 2, y: size.height / 2 };
    setViewport((old) => zoomAt(simplified, { ...old, reach }, size, factor, about));
  };
  const total = simplified.arcDown.length;
  const partial = scene && scene.layout.column.length < simplified.branches.leaf.length;
  return (
    <section className="panel tree-panel" aria-label="Tree">
      <div className="bar">
        <h2>Tree</h2>
        <span
          className="muted grow ellipsis"
          data-testid="arc-count"
          title={partial ? 'The most persistent arcs are drawn' : undefined}
        >
          {partial
            ? `top ${formatCount(scene.arcs.length)} of ${plural(total, 'arc')}; zoom for more`
            : plural(total, 'arc')}
        </span>
        <button type="button" className="quiet" aria-label="Zoom the tree in" onClick={() => zoom(2)}>
          +
        </button>
        <button
          type="button"
          className="quiet"
          aria-label="Zoom the tree out"
          disabled={viewport.zoom === 1}
          onClick={() => zoom(0.5)}
        >
          −
        </button>
        <button type="button" className="quiet" disabled={viewport.zoom === 1} onClick={() => setViewport(WHOLE)}>
          Fit
        </button>
      </div>
      <div ref={frame} className="plot">
        {scene && size && total > 0 && (
          <TreePlot
            scene={scene}
            size={size}
            onZoom={zoom}
            onPan={(dx, dy) => setViewport((old) => pan(old, size, dx, dy))}
          />
        )}
        {total === 0 && <p className="empty">This field has no arcs: no two samples are neighbours.</p>}
      </div>
      <ul className="legend" aria-label="Node types">
        {LEGEND.filter(({ kinds }) => kinds.includes(simplified.kind)).map(({ name, term, path, hollow }) => (
          <li key={name} title={term}>
            <svg width={12} height={12} aria-hidden="true">
              <path d={path} fill={hollow ? 'none' : 'currentColor'} stroke="currentColor" />
            </svg>
            {name}
          </li>
        ))}
        <li className="push">width shows size</li>
      </ul>
      <SelectionBar />
    </section>
  );
}
