import type { ReactElement } from 'react';
import { thresholdValue } from '../../tree/simplify/simplify.ts';
import { formatNumber } from '../numbers.ts';
import { takeSuggestion } from '../state/simplifying.ts';
import { useView } from '../state/store.ts';

/** Says what the page chose by itself, and later leads back to it. `place` is the slider's, from 0 to 1. */
export function Suggestion({ place }: { place: number }): ReactElement {
  const { suggested, suggestion, work } = useView((view) => view);
  const { threshold, minSize } = suggestion;
  if (suggested !== 'both')
    return (
      <button type="button" className="suggestion quiet muted" onClick={takeSuggestion}>
        Choose for me
      </button>
    );
  const value = thresholdValue(work.analysis.ranking, threshold);
  // Clear of the curve: above its low end, or else under its high one.
  const clear = place > 0.5 ? { top: 'auto', bottom: 20, right: `calc(${100 * (1 - place)}% + 12px)` } : undefined;
  const specks = minSize > 0 ? `, and specks under ${minSize} samples` : '';
  return (
    <p className="suggestion muted" style={clear} data-testid="suggestion">
      {value > 0 ? `Left out as noise: persistence under ${formatNumber(value)}${specks}` : 'Nothing looks like noise'}
    </p>
  );
}
