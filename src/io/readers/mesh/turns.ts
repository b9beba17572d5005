import { checkpoint } from '../../sources/source.ts';

const STEPS_A_TURN = 2 ** 13;

/** Takes `step` 0, 1, 2 and so on while there are `more`, in turns so that `signal` takes effect. */
export async function inTurns(
  signal: AbortSignal | undefined,
  more: (index: number) => boolean,
  step: (index: number) => void,
): Promise<void> {
  for (let index = 0; more(index); index++) {
    if (index % STEPS_A_TURN === 0) await checkpoint(signal);
    step(index);
  }
}
