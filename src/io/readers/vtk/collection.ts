// ParaView's .pvd: a list of VTK XML files, each with its time.
import { InputError } from '../../../field/errors.ts';
import { groupBy } from '../../detect/runs.ts';
import { chooseFrame, chooseSeries, damaged, guarded, type Reader, unlikeFrames, unsupported } from '../../reader.ts';
import { baseName } from '../../sources/paths.ts';
import type { Source } from '../../types.ts';
import { read as readXml } from './xml.ts';
import { attribute, childOf, childrenOf, numbersIn, readDocument } from './xml-document.ts';

export interface CollectionEntry {
  file: string;
  time: number;
  /** Several data sets may go through time side by side. */
  part: string;
}

export async function entriesOf(source: Source): Promise<CollectionEntry[]> {
  const { root } = await readDocument(source);
  const entries = childrenOf(childOf(root, 'Collection'), 'DataSet').map((element) => ({
    file: attribute(element, 'file') ?? '',
    time: Number(attribute(element, 'timestep') ?? 0),
    part: [attribute(element, 'group'), attribute(element, 'part') ?? '0'].filter(Boolean).join(' '),
  }));
  if (entries.length === 0) throw new InputError(source.name, 'it lists no data set', 'Export it again');
  if (entries.some(({ file, time }) => !file || !Number.isFinite(time)))
    throw damaged(source.name, 'one of its data sets has no file, or a time that is no number');
  return entries;
}

/** From its XML alone. */
async function shapeOf(source: Source): Promise<string> {
  const { root } = await readDocument(source);
  const dataset = childOf(root, attribute(root, 'type') ?? '');
  const extent = dataset ? numbersIn(dataset, 'WholeExtent') : [];
  if (extent.length === 6) return [0, 2, 4].map((at) => extent[at + 1] - extent[at] + 1).join('x');
  const counts = childrenOf(dataset, 'Piece').flatMap((piece) => numbersIn(piece, 'NumberOfPoints'));
  return `${counts.reduce((sum, count) => sum + count, 0)} points`;
}

export const read: Reader = async (source, context) => {
  const { name } = source;
  const { signal, beside } = context;
  const parts = groupBy(await entriesOf(source), ({ part }) => part).map((entries, index) => ({
    id: `${index + 1}`,
    label: `part ${entries[0].part} (${baseName(entries[0].file)})`,
    weight: 1,
    entries: entries.sort((a, b) => a.time - b.time),
  }));
  const series = chooseSeries(name, 'parts', parts, context.series);
  const { entries } = series.chosen;
  const { frame, choices } = chooseFrame(name, entries.length, context.frame);
  const member = await beside(entries[frame].file);
  if (/\.(pvd|vtk)$/i.test(member.name))
    throw unsupported(name, `a collection of files such as ${baseName(member.name)}`, 'Open those files themselves');
  const parsed = await guarded(member.name, signal, () => readXml(member, { ...context, frame: undefined }));

  async function checkFrames(): Promise<void> {
    const wanted = await shapeOf(member);
    for (const { file } of entries) {
      // A file that cannot tell says why when it is read.
      const shape = await beside(file)
        .then(shapeOf)
        .catch(() => signal?.throwIfAborted());
      if (shape && shape !== wanted) throw unlikeFrames(file, shape, baseName(member.name), wanted);
    }
  }
  return {
    ...parsed,
    choices: { ...(parsed.choices?.arrays && { arrays: parsed.choices.arrays }), ...series.choices, ...choices },
    times: entries.map(({ time }) => time),
    checkFrames,
  };
};
