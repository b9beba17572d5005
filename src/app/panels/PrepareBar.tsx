import type { ReactElement } from 'react';
import { isEvenlySpaced } from '../../field/grid/lattice.ts';
import type { Connectivity } from '../../field/tree.ts';
import type { LevelMethod } from '../../filters/levels.ts';
import { optionsOf, parseOptions, printOptions, type Settings } from '../../pipeline/settings.ts';
import { formatNumber } from '../numbers.ts';
import { changeSettings } from '../state/opening.ts';
import { type CutOff, hasBackground, NO_DISTANCE, usePreparing } from '../state/preparing.ts';
import { showError, useRecipe, useView } from '../state/store.ts';
import { TextBox } from '../widgets/TextBox.tsx';
import { controlName } from '../wording.ts';

const UNPREPARED: Settings = {
  smooth: undefined,
  floor: undefined,
  ceiling: undefined,
  distance: undefined,
  connectivity: undefined,
  islandsFrom: undefined,
  periodic: undefined,
  fillHoles: undefined,
  smoothDistance: undefined,
};

/** A sample's neighbours in a series, an image and a volume. */
const NEIGHBOURS: Record<Connectivity, number[]> = {
  triangulation: [2, 6, 14],
  faces: [2, 4, 6],
  full: [2, 8, 26],
};

const METHODS: Record<LevelMethod, [string, string]> = {
  otsu: ['Otsu', 'The value that best parts the histogram in two, found anew for each field'],
  li: ['Li', 'The value of least cross-entropy, found anew for each field. It keeps dimmer objects than Otsu’s'],
};

/** The settings of the bar that are in use, such as "Smooth 1". */
function inUse(recipe: Settings): string[] {
  const texts = printOptions(recipe);
  const used = optionsOf().filter(({ name }) => name in UNPREPARED && texts[name]);
  return used.map((option) => `${controlName(option)} ${texts[option.name]}`.replace(/ true$/, ''));
}

export function PrepareButton(): ReactElement {
  const open = usePreparing();
  const used = inUse(useRecipe());
  return (
    <button
      type="button"
      className="menu-button"
      aria-label="Prepare"
      aria-expanded={open}
      title={used.join(', ') || 'Smooth, cut off the background, measure distances'}
      onClick={() => usePreparing.setState(!open, true)}
    >
      Prepare{used.length > 0 && <span className="badge">{used.length}</span>}
    </button>
  );
}

/** What is done to the field before its tree is built, in that order. */
export function PrepareBar(): ReactElement | undefined {
  const open = usePreparing();
  const recipe = useRecipe();
  const work = useView((view) => view.work);
  if (!open) return undefined;
  const { field } = work.dataset;
  const grid = field.kind === 'grid' ? field : undefined;
  const isEven = grid && isEvenlySpaced(grid);
  const texts = printOptions(recipe);

  const [lowest, highest] = work.prepared.histogram.range;
  /** For a method, the value that it found. */
  const textOf = (name: 'smooth' | 'smoothDistance' | CutOff): string => {
    const found = (name === 'floor' || name === 'ceiling') && work.prepared.limits[name];
    const isFound = typeof recipe[name] === 'string' && recipe[name] === work.recipe[name] && typeof found === 'number';
    return isFound ? formatNumber(found, highest - lowest) : (texts[name] ?? '');
  };
  const wrap = (axis: string, isWrapped: boolean): Promise<void> => {
    const axes = [...'xyz'].filter((each) => (each === axis ? isWrapped : recipe.periodic?.includes(each)));
    return changeSettings({ periodic: axes.join('') || undefined });
  };

  const box = (name: Parameters<typeof textOf>[0], label: string): ReactElement => {
    const onCommit = (text: string): boolean => {
      try {
        const change = parseOptions({ [name]: text });
        if (change[name] !== recipe[name]) void changeSettings(change);
        return true;
      } catch (error) {
        showError(error);
        return false;
      }
    };
    return (
      <TextBox
        label={label}
        className={`text-box ${name}`}
        placeholder="none"
        value={textOf(name)}
        onCommit={onCommit}
      />
    );
  };
  const cutOff = (name: CutOff, title: string, side: string): ReactElement => (
    <div className="row" title={`Samples at or ${side} this value are background`}>
      {title}
      {box(name, `${title} value`)}
      {Object.entries(METHODS).map(([method, [words, hint]]) => (
        <button
          key={method}
          type="button"
          aria-label={`${title} by ${words}`}
          aria-pressed={recipe[name] === method}
          title={hint}
          onClick={() => changeSettings({ floor: undefined, ceiling: undefined, [name]: method })}
        >
          {words}
        </button>
      ))}
    </div>
  );
  return (
    <section className="prepare-bar row wrap" aria-label="Preparation">
      {isEven && (
        <div className="row" title="A Gaussian's sigma, in samples along the finest axis">
          Smooth {box('smooth', 'Smooth')}
        </div>
      )}
      {cutOff('floor', 'Floor', 'below')}
      {cutOff('ceiling', 'Ceiling', 'above')}
      {isEven && (
        <label className="row" title="Parts touching objects by their shape: each one's middle becomes a peak">
          <input
            type="checkbox"
            checked={recipe.distance ?? false}
            onChange={({ target }) => changeSettings(target.checked ? { distance: true, kind: 'split' } : NO_DISTANCE)}
          />
          Distance to background
        </label>
      )}
      {recipe.distance && (
        <>
          <label className="row" title="Background that an object encloses counts as part of it">
            <input
              type="checkbox"
              checked={recipe.fillHoles ?? false}
              onChange={({ target }) => changeSettings({ fillHoles: target.checked || undefined })}
            />
            Fill holes
          </label>
          <div className="row" title="Blurs the distance, so that a rough edge makes no peaks. A sigma, in samples">
            Smooth distance {box('smoothDistance', 'Smooth distance')}
          </div>
        </>
      )}
      {grid && (
        <label className="row">
          Neighbours
          <select
            value={recipe.connectivity ?? 'triangulation'}
            onChange={({ target }) => changeSettings({ connectivity: target.value as Connectivity })}
          >
            {Object.entries(NEIGHBOURS).map(([name, counts]) => {
              const refused = name !== 'triangulation' && recipe.kind === 'contour';
              return (
                <option key={name} value={name} disabled={refused}>
                  {name} ({refused ? 'not for Both' : (counts[grid.dims.filter((steps) => steps > 1).length - 1] ?? 0)})
                </option>
              );
            })}
          </select>
        </label>
      )}
      {grid && !work.analysis.tiled && (
        <fieldset
          className="row"
          aria-label="Wrap around"
          disabled={recipe.kind === 'contour'}
          title="Joins opposite edges, as in a periodic box or round the globe. For Peaks and Pits"
        >
          Wrap around
          {[...'xyz'].map(
            (axis, index) =>
              grid.dims[index] > 1 && (
                <label key={axis} className="row axis">
                  <input
                    type="checkbox"
                    aria-label={`Wrap around ${axis}`}
                    checked={recipe.periodic?.includes(axis) ?? false}
                    onChange={({ target }) => wrap(axis, target.checked)}
                  />
                  {axis}
                </label>
              ),
          )}
        </fieldset>
      )}
      {recipe.kind !== 'contour' && hasBackground(work) && (
        <label
          className="row"
          title="An island's highest peak then measures its persistence from the island's own lowest sample, as in astrodendro"
        >
          <input
            type="checkbox"
            checked={recipe.islandsFrom === 'lowest'}
            onChange={({ target }) => changeSettings({ islandsFrom: target.checked ? 'lowest' : undefined })}
          />
          Islands from their lowest
        </label>
      )}
      <button
        type="button"
        className="quiet push"
        disabled={!inUse(recipe).length}
        onClick={() => changeSettings(UNPREPARED)}
      >
        Reset
      </button>
    </section>
  );
}
