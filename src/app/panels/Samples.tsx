import type { ReactElement } from 'react';
import { SAMPLES } from '../../samples/index.ts';
import { openSample } from '../state/opening.ts';

export function Samples(): ReactElement {
  return (
    <ul className="samples" aria-label="Samples">
      {SAMPLES.map((sample) => (
        <li key={sample.id}>
          <button type="button" onClick={() => openSample(sample)}>
            <strong>{sample.title}</strong> <span className="muted">{sample.description}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}
