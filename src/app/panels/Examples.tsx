import type { ReactElement } from 'react';
import { EXAMPLES } from '../../examples/index.ts';
import { openExample } from '../state/opening.ts';

export function Examples(): ReactElement {
  return (
    <ul className="samples" aria-label="Samples">
      {EXAMPLES.map((sample) => (
        <li key={sample.id}>
          <button type="button" onClick={() => openExample(sample)}>
            <strong>{sample.title}</strong> <span className="muted">{sample.description}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}
