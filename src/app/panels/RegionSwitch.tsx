import { type ReactElement, useMemo, useRef } from 'react';
import { isEvenlySpaced } from '../../field/grid/lattice.ts';
import { formatNumber } from '../numbers.ts';
import { countCells } from '../state/counting.ts';
import { changeSettings } from '../state/opening.ts';
import { cutOffOf, hasBackground, suggestedCutOff } from '../state/preparing.ts';
import { setPruning } from '../state/simplifying.ts';
import { useView } from '../state/store.ts';

const REGIONS = [
  { regions: 'cores', name: 'Cores', hint: 'Each feature as far as the saddle where it meets another' },
  { regions: 'basins', name: 'Whole objects', hint: 'Each feature with all the samples that lead to it' },
  { regions: 'islands', name: 'Islands', hint: 'Each connected piece above the floor as one object' },
] as const;

function CountCells(): ReactElement | undefined {
  const field = useView((view) => view.work.dataset.field);
  const isTiled = useView((view) => view.work.analysis.tiled !== undefined);
  const isEven = useMemo(() => field.kind === 'grid' && isEvenlySpaced(field), [field]);
  if (!isEven || isTiled) return undefined;
  return (
    <button
      type="button"
      title="Sets a recipe that finds cells or nuclei, and parts those that touch"
      onClick={countCells}
    >
      Count cells
    </button>
  );
}

/** What is coloured, measured and exported for each feature. A contour tree has no basins, so it asks for a side. */
export function RegionSwitch(): ReactElement {
  const current = useView((view) => view.asked.regions ?? 'cores');
  const isContour = useView((view) => view.simplified.kind === 'contour');
  const question = useRef<HTMLElement>(null);
  const choose = (regions: typeof current): void => {
    if (regions === 'basins' && isContour) {
      question.current?.showPopover();
      question.current?.querySelector('button')?.focus();
    } else void setPruning({ regions });
  };
  const side = (kind: 'split' | 'join', words: string): ReactElement => (
    <button
      type="button"
      className="primary"
      onClick={() => {
        question.current?.hidePopover();
        void changeSettings({ kind, regions: 'basins' });
      }}
    >
      {words}
    </button>
  );
  return (
    <>
      <CountCells />
      <fieldset className="segments" aria-label="Extent of a feature">
        {REGIONS.map(({ regions, name, hint }) => (
          <label key={regions} title={hint}>
            <input type="radio" name="regions" checked={regions === current} onChange={() => choose(regions)} />
            {name}
          </label>
        ))}
      </fieldset>
      <section ref={question} popover="auto" className="menu question" aria-label="Which objects">
        <p>Whole objects grow from peaks or from pits, and this tree has both. Which are yours?</p>
        <div className="row">
          {side('split', 'Bright objects (peaks)')}
          {side('join', 'Dark objects (pits)')}
        </div>
      </section>
    </>
  );
}

/** Whole objects share out every sample, so they need to be told where the background begins. */
export function BackgroundOffer(): ReactElement | undefined {
  const work = useView((view) => view.work);
  const whole = useView((view) => view.asked.regions !== 'cores');
  if (!whole || hasBackground(work)) return undefined;
  const [name, value] = [cutOffOf(work.recipe), suggestedCutOff(work)];
  const [lowest, highest] = work.prepared.histogram.range;
  return (
    <div className="row offer">
      With no {name}, the objects fill the background too.
      <button type="button" onClick={() => changeSettings({ [name]: value })}>
        Set the {name} to {formatNumber(value, highest - lowest)}
      </button>
    </div>
  );
}
