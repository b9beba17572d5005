// Microscopes' files that keep an array for each channel, time and level of a pyramid.
import { InputError } from '../../field/errors.ts';
import type { Axis } from '../arrays/axes.ts';
import type { StoredGrid } from '../arrays/stored-grid.ts';
import { chooseArray, chooseFrame, type Parsed, quote, unlikeFrames } from '../reader.ts';
import { readVariable } from '../readers/variables/read.ts';
import type { Listed, Variable } from '../readers/variables/variable.ts';
import type { FrameTime, ReadOptions } from '../types.ts';

export interface SetVolume {
  listed: Listed;
  channel: number;
  time: number;
  level: number;
}

interface VolumeSet {
  volumes: SetVolume[];
  channelName(channel: number): string | undefined;
  timeOf(time: number): FrameTime | undefined;
  /** Along z, y and x, without any padding. */
  shapeOf(volume: SetVolume): number[];
  describe(
    volume: SetVolume,
    variable: Variable,
  ): Promise<{ axes: Axis[]; attributes?: Variable['attributes']; notes?: string[] }>;
}

/** The arrays of three axes whose paths match. The pattern names its groups `channel`, `time` and `level`. */
export const volumesMatching = (all: Listed[], pattern: RegExp): SetVolume[] =>
  all.flatMap((listed) => {
    const found = listed.isNumeric && listed.shape.length === 3 ? pattern.exec(listed.name)?.groups : undefined;
    return found ? { listed, channel: +found.channel, time: +found.time, level: +found.level } : [];
  });

/** Whether `--array` names an array that is none of the volumes, such as a histogram. */
export const asksForOther = (all: Listed[], volumes: SetVolume[], { array }: ReadOptions): boolean =>
  all.some((listed) => listed.name === array?.replace(/^\//, '') && !volumes.some((each) => each.listed === listed));

const distinct = (numbers: number[]): number[] => [...new Set(numbers)].sort((a, b) => a - b);

/** Channels are arrays, times are frames, and levels are series. A volume's path stands for all three. */
export async function readVolumeSet(file: string, set: VolumeSet, options: ReadOptions): Promise<Parsed> {
  const named = set.volumes.find(({ listed }) => listed.name === options.array?.replace(/^\//, ''));
  const channels = distinct(set.volumes.map(({ channel }) => channel));
  const [stated, numbered] = [channels.map(set.channelName), channels.map((_, index) => `channel ${index + 1}`)];
  const names = new Set(stated.filter(Boolean)).size === channels.length ? (stated as string[]) : numbered;
  const asked = named ? names[channels.indexOf(named.channel)] : options.array;
  const array = chooseArray(
    file,
    names,
    names.includes(asked ?? '') ? asked : (names[numbered.indexOf(asked ?? '')] ?? asked),
  );
  const ofChannel = set.volumes.filter(({ channel }) => channel === channels[array.index]);

  const levels = distinct(ofChannel.map(({ level }) => level)).map((level) => {
    const volumes = ofChannel.filter((volume) => volume.level === level).sort((a, b) => a.time - b.time);
    return { id: `${level}`, label: `Level ${level} (${set.shapeOf(volumes[0]).toReversed().join('x')})`, volumes };
  });
  const all = levels.map(({ id, label }) => ({ id, label }));
  const chosen = options.series ?? `${named?.level ?? levels[0].id}`;
  const volumes = levels.find(({ id }) => id === chosen)?.volumes;
  if (!volumes) {
    const wayOut = `Give --series ${all.map(({ id, label }) => `${id} for ${label}`).join('; ')}`;
    throw new InputError(file, `its pyramid has no level ${quote(chosen)}`, wayOut, { kind: 'choose-series', all });
  }
  const usual = Math.max(
    0,
    volumes.findIndex(({ time }) => time === named?.time),
  );
  const { frame, choices } = chooseFrame(file, volumes.length, options.frame ?? usual);

  async function open(volume: SetVolume): Promise<Parsed> {
    const stored = await volume.listed.open();
    const { axes, attributes = {}, notes = [] } = await set.describe(volume, stored);
    const variable = { ...stored, shape: set.shapeOf(volume), attributes };
    const name = names[array.index];
    const parsed = readVariable(file, variable, axes, { names: [name], name }, { ...options, frame: undefined });
    return { ...parsed, notes: [...(parsed.notes ?? []), ...notes] };
  }
  const times = volumes.map(({ time }) => set.timeOf(time));
  const hasLevels = levels.length > 1 || options.series !== undefined;
  return {
    ...(await open(volumes[frame])),
    choices: { ...array.choices, ...choices, ...(hasLevels && { series: { all, chosen, areLevels: true } }) },
    times: times.includes(undefined) ? undefined : (times as FrameTime[]),
    async atFrame(other) {
      const { field, notesOnSamples } = await open(volumes[other]);
      return { ...(field as StoredGrid), notesOnSamples };
    },
    async checkFrames() {
      const shapes = volumes.map((volume) => set.shapeOf(volume).toReversed().join('x'));
      const odd = shapes.findIndex((shape) => shape !== shapes[0]);
      if (odd > 0) throw unlikeFrames(`${file}, frame ${odd}`, shapes[odd], 'frame 0', shapes[0]);
    },
  };
}
