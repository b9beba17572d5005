import { type ReactElement, useMemo } from 'react';
import { countBelow } from '../../tree/nodes.ts';
import { thresholdValue } from '../../tree/simplify/simplify.ts';
import { formatCount, formatNumber, plural } from '../numbers.ts';
import type { Work } from '../session/types.ts';
import { featureCount } from '../state/asked-count.ts';
import { loadedFrom } from '../state/deepening.ts';
import { isBehind } from '../state/record.ts';
import { setExactThreshold, setPruning } from '../state/simplifying.ts';
import { useView } from '../state/store.ts';
import { TextBox } from '../widgets/TextBox.tsx';
import { useSize } from '../widgets/useSize.ts';
import { useSurviving } from '../widgets/useSurviving.ts';
import { MinSize } from './MinSize.tsx';
import { PersistenceCurve } from './PersistenceCurve.tsx';
import { persistenceScale } from './persistenceScale.ts';
import { Suggestion } from './Suggestion.tsx';

const STEPS = 200;
const UNITS = { value: 'data units', percent: '% of range', keep: 'to keep' };
type Unit = keyof typeof UNITS;

/** The unit of the values that the tree is of, where the file states one. */
function valueUnit({ recipe, dataset: { field } }: Work): string | undefined {
  if (field.kind !== 'grid') return undefined;
  const { header, unit } = field;
  if (recipe.distance) return unit;
  const stated = header?.format === 'cf' ? header.attributes.units : header?.format === 'fits' && header.cards.BUNIT;
  return typeof stated === 'string' ? stated : undefined;
}

export function PersistencePanel(): ReactElement {
  const ranking = useView((view) => view.work.analysis.ranking);
  const threshold = useView((view) => view.asked.threshold);
  const leftOut = useView((view) => view.simplified.leftOut?.count);
  const unitName = useView((view) => valueUnit(view.work));
  const kept = useView(featureCount);
  const behind = useView(isBehind);
  const askedIn = 'keep' in threshold ? 'keep' : 'percent' in threshold ? 'percent' : 'value';
  // A number that is being typed must keep its meaning.
  const [unit, setUnit] = useSurviving<Unit>('Threshold unit', askedIn);
  const [frame, size] = useSize();
  const loaded = useView((view) => loadedFrom(view.work.analysis));
  const total = ranking.branches.leaf.length - countBelow(ranking.history.level, loaded);
  const span = ranking.range[1] - ranking.range[0];
  // It is that of the tree as first loaded, so a place keeps its threshold when weaker branches come.
  const levels = useView((view) => view.levels);
  const scale = useMemo(() => persistenceScale(levels, span), [levels, span]);

  const value = thresholdValue(ranking, threshold);
  const step = Math.round(STEPS * scale.place(value));
  const slide = (to: number): void => {
    const exact = scale.threshold(to / STEPS);
    // The shortest number that still belongs to this step.
    const round = [2, 3, 4].map((digits) => Number(exact.toPrecision(digits)));
    const persistence = round.find((t) => Math.round(STEPS * scale.place(t)) === to) ?? exact;
    if (to === 0) setExactThreshold({ persistence });
    else setPruning({ threshold: { persistence } });
  };
  const shown = {
    value: 'persistence' in threshold && String(value).length < 12 ? String(value) : formatNumber(value),
    percent: 'percent' in threshold ? String(threshold.percent) : formatNumber((100 * value) / span || 0),
    keep: String('keep' in threshold ? threshold.keep : kept),
  };
  const typeThreshold = (text: string): boolean => {
    const [, keep, digits, percent] = /^(keep\s*)?(.*?)\s*(%?)$/i.exec(text) as RegExpExecArray;
    const meant = keep ? 'keep' : percent ? 'percent' : unit;
    const amount = digits ? Number(digits) : Number.NaN;
    if (!(amount >= 0 && amount < Infinity) || (meant === 'keep' && (!Number.isInteger(amount) || amount < 1)))
      return false;
    setUnit(meant);
    setExactThreshold({ value: { persistence: amount }, percent: { percent: amount }, keep: { keep: amount } }[meant]);
    return true;
  };

  return (
    <section className="panel persistence-panel" aria-label="Simplification">
      <div className="bar">
        <h2 title="How far a feature rises or sinks from where it meets a stronger one">Persistence</h2>
        <TextBox
          className="text-box threshold"
          expects="a number from 0 up, a share such as 5%, or a count such as keep 20"
          label="Threshold"
          value={shown[unit]}
          onCommit={typeThreshold}
        />
        <select aria-label="Threshold unit" value={unit} onChange={(event) => setUnit(event.target.value as Unit)}>
          {Object.entries(UNITS).map(([name, words]) => (
            <option key={name} value={name}>
              {(name === 'value' && unitName) || words}
            </option>
          ))}
        </select>
        <span className="grow ellipsis" data-testid="feature-count" data-behind={behind}>
          <strong>{formatCount(kept)}</strong>{' '}
          <span className="muted">
            of {formatCount(total)}
            {loaded > 0 && '+'}
            {leftOut ? (
              <span title="By Min. size, or by a range of one of the table's columns">
                , {formatCount(leftOut)} left out
              </span>
            ) : (
              <span className="if-roomy"> {total === 1 ? 'feature' : 'features'}</span>
            )}
          </span>
        </span>
        <MinSize />
      </div>
      <div ref={frame} className="plot">
        {size && <PersistenceCurve ranking={ranking} scale={scale} place={step / STEPS} size={size} />}
        <input
          type="range"
          className="persistence-slider"
          aria-label="Persistence threshold"
          aria-valuetext={`${formatNumber(value)}, which keeps ${plural(kept, 'feature')}`}
          min={0}
          max={STEPS}
          value={step}
          onChange={(event) => slide(event.target.valueAsNumber)}
        />
        <Suggestion place={step / STEPS} />
      </div>
    </section>
  );
}
