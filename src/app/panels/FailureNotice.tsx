import type { ReactElement } from 'react';
import type { Remedy } from '../../field/errors.ts';
import { printOptions } from '../../pipeline/settings.ts';
import { OneByOneInstead } from '../folder/Offers.tsx';
import type { Recipe } from '../session/types.ts';
import { MOST_TILED_SAMPLES } from '../session/types.ts';
import { reopen } from '../state/opening.ts';
import { useStore } from '../state/store.ts';
import { AsFrames } from '../time/AsFrames.tsx';
import { inPageWords } from '../wording.ts';
import { KIND_NAMES } from './KindSwitch.tsx';
import { fieldsNamedIn, OptionsForm } from './OptionsForm.tsx';
import { RawForm } from './RawForm.tsx';

const WAYS_OUT: Record<Remedy['kind'], string> = {
  'describe-raw': 'Give its size and type below.',
  shrink: 'Choose a way to open it.',
  'choose-series': 'Choose one.',
  'merge-tree': 'The split and join trees are right on any shape.',
};

/** A message's last sentence can name options of the command line. Here the controls under it are the way out. */
function withWayOut(message: string, { kind }: Remedy): string {
  const option = message.lastIndexOf(' --');
  const lastSentence = option < 0 ? -1 : message.lastIndexOf('. ', option);
  return lastSentence < 0 ? message : `${message.slice(0, lastSentence)}. ${WAYS_OUT[kind]}`;
}

export function FailureNotice(): ReactElement | undefined {
  const failure = useStore((state) => state.failure);
  const shown = useStore((state) => state.view?.work.recipe.input);
  if (!failure) return undefined;
  const { message, remedy, recipe } = failure;
  const named = remedy ? [] : fieldsNamedIn(message);
  const unopened = recipe && recipe.input !== shown && 'files' in recipe.input ? recipe.input.files : [];
  const mayBeSeveral = unopened.length > 1 || /\.zip$/i.test(unopened[0]?.name ?? '');
  return (
    <div className="float failure">
      <div className="row top">
        <p role="alert" className="grow">
          {inPageWords(remedy ? withWayOut(message, remedy) : message)}
        </p>
        <button type="button" onClick={() => useStore.setState({ failure: undefined })}>
          Dismiss
        </button>
      </div>
      {mayBeSeveral && <OneByOneInstead files={unopened} />}
      {recipe && unopened.length > 1 && <AsFrames recipe={recipe} />}
      {remedy && recipe && <WayOut remedy={remedy} recipe={recipe} />}
      {recipe && named.length > 0 && (
        <OptionsForm recipe={recipe} names={named} initial={printOptions(recipe, 'read')} action="Try again" />
      )}
    </div>
  );
}

/** What the page takes for a field that it cannot hold. */
const MEMORY_FOR_BLOCKS = 2 ** 30;

function InBlocks({ recipe }: { recipe: Recipe }): ReactElement {
  const { memory = MEMORY_FOR_BLOCKS } = recipe;
  return (
    <>
      <div className="row wrap">
        {(['split', 'join'] as const).map((kind) => (
          <button
            key={kind}
            type="button"
            className="primary"
            onClick={() => reopen(recipe, { kind, memory, distance: undefined })}
          >
            {KIND_NAMES[kind]}, block by block
          </button>
        ))}
        <span className="muted">Exact, from every sample. It can take minutes.</span>
      </div>
      <p className="muted">Or crop it to a part, or downsample it to a coarser copy:</p>
    </>
  );
}

function WayOut({ remedy, recipe }: { remedy: Remedy; recipe: Recipe }): ReactElement {
  switch (remedy.kind) {
    case 'describe-raw':
      return <RawForm recipe={recipe} bytes={remedy.bytes} />;
    case 'shrink': {
      const { downsample = 1, crop = remedy.dims.map((steps) => [0, steps]) as never } = recipe;
      const initial = printOptions({ ...recipe, crop, downsample: downsample * remedy.factor }, 'read');
      return (
        <>
          {!remedy.isBeyondBlocks && remedy.dims.reduce((a, b) => a * b) <= MOST_TILED_SAMPLES && (
            <InBlocks recipe={recipe} />
          )}
          <OptionsForm recipe={recipe} names={['crop', 'downsample']} initial={initial} action="Open smaller" />
          {remedy.levels && <WayOut remedy={{ kind: 'choose-series', all: remedy.levels }} recipe={recipe} />}
        </>
      );
    }
    case 'merge-tree':
      return (
        <div className="row">
          {(['split', 'join'] as const).map((kind) => (
            <button key={kind} type="button" className="primary" onClick={() => reopen(recipe, { kind })}>
              {KIND_NAMES[kind]} ({kind} tree)
            </button>
          ))}
        </div>
      );
    case 'choose-series':
      return (
        <div className="row wrap series">
          {remedy.all.map(({ id, label }) => (
            <button key={id} type="button" onClick={() => reopen(recipe, { series: id })}>
              {label}
            </button>
          ))}
        </div>
      );
  }
}
