import { type ReactElement, useEffect, useMemo, useState } from 'react';
import { branchColour } from '../../render/colours.ts';
import { useContours } from '../state/contours.ts';
import { addSplitPoint, splitSamples } from '../state/correcting.ts';
import { selectRegion } from '../state/exploring.ts';
import { views } from '../state/mounted.ts';
import { useStore, useView } from '../state/store.ts';
import { TimeBar } from '../time/TimeBar.tsx';
import { usePaths } from '../time/usePaths.ts';
import { loaded } from '../views/loading.ts';
import { useSteadyWindow, useViewSettings } from '../views/settings.ts';
import type { ShownContour } from '../views/viewProps.ts';
import { Guard } from '../widgets/Guard.tsx';
import { Tabs } from '../widgets/Tabs.tsx';
import { describeField } from './DataPanel.tsx';
import { RegionSwitch } from './RegionSwitch.tsx';

const MODES = ['3D', 'Slices', '3D and slices'] as const;
const NO_CONTOURS: ShownContour[] = [];
const NO_POINTS: number[] = [];
const NOT_LOADED = <p className="empty">This view could not be loaded. Check the connection and reload the page.</p>;

/** The views start afresh when `shapeKey` changes, and the choice among them stays. */
export function Stage({ shapeKey }: { shapeKey: string }): ReactElement {
  const { work, display, simplified, selected, hidden, focus, camera } = useView((view) => view);
  const splitting = useStore((state) => state.splitting);
  const placed = useContours();
  const { field } = work.prepared;
  const { tree } = work.analysis;
  const { objects } = simplified;
  const isImage = field.kind === 'grid' && field.dims.includes(1);
  const [picked, setMode] = useState<(typeof MODES)[number]>();
  const mode = field.kind === 'grid' ? (picked ?? (isImage ? 'Slices' : '3D')) : '3D';

  const contours = useMemo(() => {
    const shown = placed.flatMap(({ branch, surface }) => {
      return surface && branch >= 0 ? { ...surface, colour: branchColour(simplified, branch) } : [];
    });
    return shown.length ? shown : NO_CONTOURS;
  }, [placed, simplified]);
  useEffect(() => {
    if (camera) views.volume?.setCamera(camera);
  }, [camera]);

  const settings = useViewSettings(work.dataset.field.array ?? '', String(work.recipe.distance));

  const steady = useSteadyWindow(work, display);
  const forSlices = { ...settings.settings, greyWindow: settings.settings.greyWindow ?? steady };
  const paths = usePaths();

  const { VolumeView, SliceView } = loaded;
  const regions = objects ? 'rows' : 'arcs';
  const shared = display && {
    ...{ display, simplified, objects, contours, paths, ...settings },
    selected: selected[regions],
    hidden: hidden[regions],
    points: splitting?.points ?? NO_POINTS,
    onPoint: splitting && addSplitPoint,
    onPick: selectRegion,
  };
  return (
    <section className="panel stage" aria-label="Field">
      <div className="bar">
        <Tabs
          label="View"
          panel="stage"
          names={field.kind === 'grid' ? MODES : ['3D']}
          current={mode}
          onChange={setMode}
        />
        <span className="field-summary muted ellipsis">
          <span>{describeField(work.dataset.field)}</span>
        </span>
        <RegionSwitch />
      </div>
      <div key={shapeKey} id="stage" role="tabpanel" aria-label={mode} className="stage-views">
        <div hidden={mode === 'Slices'}>
          <Guard>
            {shared &&
              (VolumeView ? (
                <VolumeView {...shared} field={field} candidates={splitSamples} ref={keepVolume} />
              ) : (
                NOT_LOADED
              ))}
          </Guard>
        </div>
        {shared && field.kind === 'grid' && mode !== '3D' && (
          <div>
            <Guard>
              {SliceView ? (
                <SliceView {...shared} settings={forSlices} field={field} tree={tree} focus={focus} ref={keepSlices} />
              ) : (
                NOT_LOADED
              )}
            </Guard>
          </div>
        )}
      </div>
      {work.dataset.choices.frames && <TimeBar />}
    </section>
  );
}

function keepVolume(handle: typeof views.volume): void {
  views.volume = handle;
}

function keepSlices(handle: typeof views.slices): void {
  views.slices = handle;
}
