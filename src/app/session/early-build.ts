/** In the session worker: begins the tree that will most likely be asked for, while its file is read and looked at. */
import type { Engine, Watch } from '../../engine/types.ts';
import type { Field } from '../../field/field.ts';
import type { Threshold, TreeKind } from '../../field/tree.ts';
import { type Settings, sameSettings } from '../../pipeline/settings.ts';
import { buildOptions } from '../../pipeline/whole/build.ts';
import { type HeadStart, headStart } from '../../pipeline/whole/head-start.ts';
import { probeVertices, valueReader } from '../../render/prepare/value-scale.ts';
import { openingKind } from '../../tree/simplify/opening.ts';

/** A large field's tree is first loaded with so many branches. Each ten thousand more delay it by some 30 ms. */
const FIRST_BRANCHES = 10_000;
const FEWEST_SAMPLES_TO_LIMIT = 2 ** 22;

export const firstThreshold = ({ values }: Field): Threshold | undefined =>
  values.length < FEWEST_SAMPLES_TO_LIMIT ? undefined : { keep: FIRST_BRANCHES };

/** The kind of tree that suits the first `count` samples. */
export const suitedKind = (field: Field, count = field.values.length): TreeKind =>
  openingKind(Float64Array.from(probeVertices(count), valueReader(field)));

/** The kind is first guessed from this share of the samples, and again whenever they have doubled. */
const FIRST_SHARE = 1 / 8;

export class EarlyBuild {
  private begun?: { values: Field['values']; settings: Settings; start: HeadStart };
  private guessedAt = 0;
  private onProgress: Watch['onProgress'];

  /** With `guessesKind` the settings' kind gives way to the one that suits the samples. */
  constructor(
    private readonly engine: Engine,
    private readonly settings: Settings,
    private readonly guessesKind: boolean,
  ) {}

  /** The first `count` samples are there. Once all are, the build goes on without this thread. */
  reach = (field: Field, count: number): void => {
    if (field.kind === 'mesh' || !sameSettings(this.settings, {}, 'prepare') || this.settings.islandsFrom) return;
    const { values } = field;
    if (this.begun && this.begun.values !== values) this.cancel();
    const isDue = count >= Math.min(Math.max(2 * this.guessedAt, FIRST_SHARE * values.length), values.length);
    if (!this.guessesKind) this.begin(field, this.settings.kind);
    else if (isDue) {
      this.begin(field, suitedKind(field, count));
      this.guessedAt = count;
    }
    this.begun?.start.onArrival?.(field, count);
  };

  finish(field: Field): void {
    this.reach(field, field.values.length);
    void this.begun?.start.finish(field);
  }

  /** The build, if it is the one that these settings ask for. It then answers to `watch`. */
  takeFor(settings: Settings, { signal, onProgress }: Watch): HeadStart | undefined {
    if (this.begun && !sameSettings(this.begun.settings, settings, 'prepare', 'build')) this.cancel();
    this.onProgress = onProgress;
    signal?.addEventListener('abort', () => this.cancel());
    return this.begun?.start;
  }

  cancel(): void {
    this.begun?.start.cancel();
    [this.begun, this.guessedAt] = [undefined, 0];
  }

  private begin({ values }: Field, kind?: TreeKind): void {
    if (this.begun && this.begun.settings.kind === kind) return;
    this.cancel();
    const settings = { ...this.settings, kind };
    const onProgress: Watch['onProgress'] = (progress) => this.onProgress?.(progress);
    const start = headStart(settings, this.engine, (field) => ({
      ...buildOptions(settings, { from: firstThreshold, onProgress }, field),
      inPlace: true,
    }));
    this.begun = { values, settings, start };
  }
}
