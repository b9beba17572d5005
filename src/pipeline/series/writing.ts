// The outputs of a series. A volume is written as its fields come, and a table when its last field has.
import { type Content, tableContent } from '../../export/outputs.ts';
import { volumeNotes } from '../../export/volume-formats.ts';
import type { Volume } from '../../export/volumes.ts';
import type { FrameLinks, Track } from '../../features/tracks.ts';
import { translated } from '../../tree/segment/labels.ts';
import type { MadeField } from './field.ts';
import type { PlannedField, PlannedSet, SeriesPlan } from './plan.ts';
import { isStack, isTable } from './request.ts';
import { FrameStack } from './stack.ts';
import { gatherRows, type HeldRows, holdRows, type RowKey, trackTable } from './tables.ts';

/** Writes a file whole or not at all. Several may be under way at once. */
export type SaveFile = (name: string, content: Content) => Promise<void>;

function summaryOf({ limits, count, error }: MadeField, { settings }: SeriesPlan): HeldRows {
  const columns = {
    floor: [limits.floor ?? Number.NaN],
    features: [error ? Number.NaN : count],
    error: [error?.message ?? ''],
    ...(settings.ceiling !== undefined && { ceiling: [limits.ceiling ?? Number.NaN] }),
  };
  return { rows: 1, columns };
}

async function numberedByTrack(mask: Volume, { result }: MadeField, { track }: FrameLinks): Promise<Volume> {
  if (!result) return mask;
  const { atoms, rows } = await result.segments();
  return { ...mask, samples: atoms.runs(translated(rows, track, 0)) };
}

export class SeriesWriter {
  /** Warnings about the formats: those of the first file of each output. */
  readonly notes: string[][] = [];
  private readonly tables = new Map<string, [RowKey, HeldRows][]>();
  /** By output, for the data set in hand. */
  private readonly stacks = new Map<number, FrameStack>();

  constructor(
    private readonly plan: SeriesPlan,
    private readonly save: SaveFile,
  ) {}

  private keyOf({ set, frame = Number.NaN, time = Number.NaN }: PlannedField): RowKey {
    const { each, settings } = this.plan;
    return { ...(each && { file: set.name }), ...(settings.frames !== undefined && { frame, time }) };
  }

  private gather(name: string, key: RowKey, rows: HeldRows): void {
    const parts = this.tables.get(name) ?? [];
    parts.push([key, rows]);
    this.tables.set(name, parts);
  }

  /** The type that an output's frames must have, once one of them has set it. */
  typeOf = (output: number): Volume['samples']['type'] | undefined => this.stacks.get(output)?.type;

  async add(made: MadeField, links?: FrameLinks): Promise<void> {
    const { planned } = made;
    const { outputs, settings } = this.plan;
    const key = this.keyOf(planned);
    const writes = outputs.map(async (output, i) => {
      const [name, rows] = [planned.names[i], output.output === 'summary' ? summaryOf(made, this.plan) : made.rows[i]];
      if (rows) {
        const more = output.output === 'features' && links;
        this.gather(name, key, more ? { ...rows, columns: { ...rows.columns, ...more } } : rows);
      }
      // A feature's row waits for the frames in which it may merge.
      if (isTable(output)) return settings.track ? undefined : this.saveTable(name, planned);
      let content = made.contents[i];
      if (content && !Array.isArray(content)) {
        if (links && content.kind === 'mask') content = await numberedByTrack(content, made, links);
        this.notes[i] ??= volumeNotes(name, content.field, content.samples.type);
      }
      if (isStack(output, settings)) return this.stack(i, made, content as Volume | undefined);
      return content && this.save(name, content);
    });
    for (const outcome of await Promise.allSettled(writes)) if (outcome.status === 'rejected') throw outcome.reason;
  }

  /** It begins with the first frame that has a result, so that a data set with none leaves no file. */
  private async stack(output: number, { planned, result }: MadeField, volume?: Volume): Promise<void> {
    const { fields } = planned.set;
    let stack = this.stacks.get(output);
    if (!stack) {
      // Only samples that were read tell the type of the simplified field.
      if (!volume || (!result && planned !== fields.at(-1) && volume.kind === 'simplified')) return;
      const frames = { times: fields.map(({ time = 0 }) => time), indices: fields.map(({ frame = 0 }) => frame) };
      stack = new FrameStack(volume, frames, (all) => this.save(planned.names[output], all));
      this.stacks.set(output, stack);
      for (let earlier = 0; fields[earlier] !== planned; earlier++) await stack.add();
    }
    await stack.add(result && volume?.samples);
  }

  /** Does nothing unless that field is the table's last. */
  private async saveTable(name: string, field: PlannedField): Promise<void> {
    const parts = this.tables.get(name);
    if (!parts || this.plan.files.get(name) !== field) return;
    this.tables.delete(name);
    await this.save(name, tableContent(name, gatherRows(parts)));
  }

  /** `tracks` are unset where no frame had a result. */
  async endSet({ name, fields }: PlannedSet, tracks?: Track[]): Promise<void> {
    for (const stack of this.stacks.values()) await stack.finish();
    this.stacks.clear();
    for (const [i, { output }] of this.plan.outputs.entries())
      if (output === 'tracks' && tracks)
        this.gather(fields[0].names[i], this.plan.each ? { file: name } : {}, holdRows(trackTable(tracks, fields)));
    for (const field of fields) for (const file of field.names) await this.saveTable(file, field);
  }

  /** Leaves none of the files that are under way. */
  async abandon(error: unknown): Promise<void> {
    for (const stack of this.stacks.values()) await stack.abandon(error);
  }
}
