import { type ReactElement, useState } from 'react';
import { type Detail, useStore, useView } from '../state/store.ts';
import { frameCount } from '../state/time.ts';
import { TracksPanel } from '../time/TracksPanel.tsx';
import { TreePanel } from '../tree/TreePanel.tsx';
import { Splitter } from '../widgets/Splitter.tsx';
import { Tabs } from '../widgets/Tabs.tsx';
import { ContourList } from './ContourList.tsx';
import { DataPanel } from './DataPanel.tsx';
import { Diagram } from './Diagram.tsx';
import { FeatureTable } from './FeatureTable.tsx';
import { Notes } from './Notes.tsx';
import { PersistencePanel } from './PersistencePanel.tsx';
import { PrepareBar } from './PrepareBar.tsx';
import { RunPanel } from './RunPanel.tsx';
import { Stage } from './Stage.tsx';

const DETAILS: Record<Detail, () => ReactElement> = {
  Features: FeatureTable,
  Tracks: TracksPanel,
  Diagram,
  Contours: ContourList,
  Data: DataPanel,
  'How it was computed': RunPanel,
};

const keys = new WeakMap<object, number>();
let lastKey = 0;

/** A React key that changes with an object's identity, so that a panel starts afresh and lets go of the old one. */
function keyOf(object: object): number {
  if (!keys.has(object)) keys.set(object, ++lastKey);
  return keys.get(object) as number;
}

export function Workspace(): ReactElement {
  const input = useView((view) => keyOf(view.work.recipe.input));
  // Another frame is looked at in the same way.
  const shape = useView(({ work: { dataset } }) => `${input} ${dataset.fingerprint.shape} ${dataset.field.array}`);
  const analysis = useView((view) => keyOf(view.work.analysis));
  const kind = useView((view) => view.simplified.kind);
  const hasFrames = useView(frameCount) > 1;
  const names = (Object.keys(DETAILS) as Detail[]).filter((name) => hasFrames || name !== 'Tracks');
  const detail = useStore((state) => (names.includes(state.detail) ? state.detail : 'Features'));
  const [sideShare, setSideShare] = useState(38);
  // The tracks need more room than the others.
  const [usualShare, tracksShare] = [useState(36), useState(58)];
  const [detailsShare, setDetailsShare] = detail === 'Tracks' ? tracksShare : usualShare;
  const Panel = DETAILS[detail];
  return (
    <>
      <PrepareBar />
      <Notes key={input} />
      <div className="workspace" style={{ gridTemplateColumns: `minmax(540px, 1fr) 8px minmax(420px, ${sideShare}%)` }}>
        <div className="hero">
          <Stage key={input} shapeKey={shape} />
          <PersistencePanel key={analysis} />
        </div>
        <Splitter label="Width of the tree" orientation="vertical" share={sideShare} onChange={setSideShare} />
        <div className="side" style={{ gridTemplateRows: `minmax(220px, 1fr) 8px minmax(0, ${detailsShare}%)` }}>
          {/* It outlasts a change of the floor, whose line may have the focus. */}
          <TreePanel key={`${shape} ${kind}`} />
          <Splitter
            label="Height of the details"
            orientation="horizontal"
            share={detailsShare}
            onChange={setDetailsShare}
          />
          <section className="panel" aria-label="Details">
            <div className="bar">
              <Tabs
                label="Details"
                panel="details"
                names={names}
                current={detail}
                onChange={(name) => useStore.setState({ detail: name })}
              />
            </div>
            <div id="details" role="tabpanel" aria-label={detail} className="details">
              <Panel key={detail === 'Tracks' ? input : analysis} />
            </div>
          </section>
        </div>
      </div>
    </>
  );
}
