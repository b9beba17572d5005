// BigDataViewer's HDF5, as Fiji and BigStitcher write it. Its voxel sizes lie in an XML file beside it.
import { InputError } from '../../field/errors.ts';
import { stemOf } from '../detect/names.ts';
import type { ReadContext } from '../reader.ts';
import { readNumbers } from '../readers/variables/values.ts';
import { textOf } from '../readers/variables/variable.ts';
import { decodeText } from '../text.ts';
import { flatTags } from '../xml-tags.ts';
import type { ContainerConvention } from './container.ts';
import { asksForOther, readVolumeSet, volumesMatching } from './volume-set.ts';

const VOLUME = /^t(?<time>\d{5,})\/s(?<channel>\d{2,})\/(?<level>\d+)\/cells$/;
/** The setups come first, and the registrations after them may be long. */
const LONGEST_XML = 2 ** 22;

interface Setup {
  name?: string;
  unit?: string;
  /** Along x, y and z. */
  steps?: number[];
}

/** By their ids. None without the XML file. */
async function readSetups(name: string, { beside }: ReadContext): Promise<Map<number, Setup>> {
  const source = await beside(name).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  const xml = source ? decodeText(await source.read(0, LONGEST_XML)) : '';
  const first = (text: string, tag: string): string | undefined => [...flatTags(text, [tag])][0]?.content;
  const setups = xml
    .split('<ViewSetup>')
    .slice(1)
    .map((rest): [number, Setup] => {
      const [setup] = rest.split('</ViewSetup>', 1);
      const voxel = setup.split('<voxelSize>')[1] ?? '';
      const steps = first(voxel, 'size')?.split(/\s+/).map(Number);
      return [Number(first(setup, 'id')), { name: first(setup, 'name'), unit: first(voxel, 'unit'), steps }];
    });
  return new Map(setups);
}

export const readBigDataViewer: ContainerConvention = async ({ file, listed, find, attributesOf }, context) => {
  const volumes = volumesMatching(listed, VOLUME);
  if (volumes.length === 0 || asksForOther(listed, volumes, context)) return undefined;
  const xmlName = `${stemOf(file)}.xml`;
  const setups = await readSetups(xmlName, context);
  const parsed = await readVolumeSet(
    file,
    {
      volumes,
      shapeOf: (volume) => volume.listed.shape,
      channelName: (channel) => setups.get(channel)?.name,
      timeOf: (time) => time,
      async describe({ listed: { name, shape }, channel, level }, { type }) {
        const group = name.split('/')[1];
        const { steps, unit } = setups.get(channel) ?? {};
        const factors = (await readNumbers(find(`${group}/resolutions`), context.signal))?.slice(3 * level);
        const axes = shape.map((size, axis) => {
          const [factor, step] = [factors?.[2 - axis] || 1, steps?.[2 - axis] || 1];
          // A coarse sample lies amid the fine ones that it stands for.
          return {
            size,
            kind: (['z', 'y', 'x'] as const)[axis],
            step: factor * step,
            origin: ((factor - 1) * step) / 2,
            unit,
          };
        });
        // Java has no unsigned types.
        const meant = textOf(attributesOf(group), 'dataType')?.toLowerCase() ?? 'uint16';
        const notes =
          steps || context.spacing
            ? []
            : [`The voxel size is not known without ${xmlName}. Keep the two together, or give --spacing.`];
        return { axes, attributes: { _Unsigned: `${meant === `u${type}`}` }, notes };
      },
    },
    context,
  );
  return { ...parsed, format: 'BigDataViewer' };
};
