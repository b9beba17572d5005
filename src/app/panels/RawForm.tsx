import { type ReactElement, useCallback } from 'react';
import { type SampleType, sampleBytes } from '../../field/samples.ts';
import { type OptionTexts, parseOptions, printOptions } from '../../pipeline/settings.ts';
import { formatCount } from '../numbers.ts';
import { ask } from '../session/client.ts';
import type { Input, Recipe } from '../session/types.ts';
import { useLatest } from '../widgets/useLatest.ts';
import { OptionsForm } from './OptionsForm.tsx';

const COMMON_TYPES: SampleType[] = ['uint8', 'uint16', 'float32', 'float64'];

/** Cubes, and then stacks of the usual square slices, that have this many bytes. */
function guesses(bytes: number): OptionTexts[] {
  const shapes = (sides: (samples: number) => number[]): OptionTexts[] =>
    COMMON_TYPES.flatMap((type) => {
      const samples = bytes / sampleBytes(type);
      return sides(samples)
        .filter((side) => samples % side ** 2 === 0 && samples > side ** 2 && samples <= 2 * side ** 3)
        .map((side) => ({ type, dims: `${side}x${side}x${samples / side ** 2}` }));
    });
  const all = [...shapes((samples) => [Math.round(Math.cbrt(samples))]), ...shapes(() => [512, 256, 128, 64])];
  return [...new Map(all.map((guess) => [`${guess.dims} ${guess.type}`, guess])).values()].slice(0, 4);
}

interface Props {
  recipe: Recipe;
  bytes: number;
  known?: Pick<Recipe, 'dims' | 'type'>;
}

/** Asks for a raw file's size and type, and shows what they make of its middle slice. */
export function RawForm({ recipe, bytes, known }: Props): ReactElement {
  const offers = guesses(bytes);
  return (
    <OptionsForm
      recipe={recipe}
      names={['dims', 'type', 'offset', 'bigEndian']}
      initial={{ type: 'uint8', ...offers[0], ...printOptions({ ...recipe, ...known }, 'read') }}
      action="Open with this size"
      aside={(texts, edit) => (
        <>
          {offers.length > 1 && (
            <div className="row wrap line">
              <span className="muted">These fit:</span>
              {offers.map((offer) => (
                <button key={`${offer.dims}${offer.type}`} type="button" onClick={() => edit(offer)}>
                  {offer.dims} {offer.type}
                </button>
              ))}
            </div>
          )}
          <Preview input={recipe.input} bytes={bytes} {...texts} />
        </>
      )}
    />
  );
}

function Preview(props: { input: Input; bytes: number } & OptionTexts): ReactElement {
  const { input, bytes, dims, type, offset, bigEndian } = props;
  const load = useCallback(async (): Promise<ImageData | string> => {
    try {
      const { dims: size, type: kind, ...layout } = parseOptions({ dims, type, offset, bigEndian });
      if (!size || !kind) return `The file has ${formatCount(bytes)} bytes.`;
      const needed = size[0] * size[1] * size[2] * sampleBytes(kind) + (layout.offset ?? 0);
      if (needed !== bytes) return `That makes ${formatCount(needed)} bytes, and the file has ${formatCount(bytes)}.`;
      return await ask(undefined, (remote) => remote.previewSlice(input, size, kind, layout));
    } catch (error) {
      return (error as Error).message;
    }
  }, [input, bytes, dims, type, offset, bigEndian]);
  const preview = useLatest(load);
  if (typeof preview !== 'object') return <p className="muted line">{preview}</p>;
  return (
    <div className="line">
      <canvas
        className="preview"
        role="img"
        aria-label="The middle slice"
        width={preview.width}
        height={preview.height}
        ref={(canvas) => canvas?.getContext('2d')?.putImageData(preview, 0, 0)}
      />
    </div>
  );
}
