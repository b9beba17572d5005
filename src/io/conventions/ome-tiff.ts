// An OME description places each plane of its images in a page of this file or of another.
import { InputError } from '../../field/errors.ts';
import { type Axis, stridesOf } from '../arrays/axes.ts';
import { checkSizes, countOf } from '../arrays/crop.ts';
import { damaged, guarded, type PartFinder, type ReadContext } from '../reader.ts';
import { type Directory, readDirectories } from '../readers/tiff/directory.ts';
import { describePage, type Page } from '../readers/tiff/page.ts';
import type { PageAxis, TiffSeries } from '../readers/tiff/series.ts';
import { baseName } from '../sources/paths.ts';
import { inMemory, readAll } from '../sources/source.ts';
import { decodeText } from '../text.ts';
import type { Source } from '../types.ts';
import { type Ome, type OmeImage, parseOme, type TiffData } from './ome-xml.ts';

const MOST_PLANES = 2 ** 20;

/** Where a plane is stored. */
interface Place {
  source: Source;
  page: number;
}

/** The description that a first page gives, or points to. Undefined if there is none to be had. */
export async function findOme(first: Directory, context: ReadContext): Promise<Ome | undefined> {
  const own = parseOme(await first.text('description'));
  if (!own?.metadataFile || own.images.length > 0) return own;
  const other = await context.beside(own.metadataFile).catch(() => undefined);
  if (!other) return own;
  const isTiff = /\.(tiff?|btf|tf[28])$/i.test(other.name);
  const text = isTiff
    ? await (await readDirectories(other, 1))[0].text('description')
    : decodeText(await readAll(other));
  return { ...own, images: parseOme(text)?.images ?? [] };
}

const nameOf = (path: string): string => baseName(path.replaceAll('\\', '/'));

const filesIn = ({ images }: Ome): Set<string> =>
  new Set(images.flatMap(({ data }) => data.flatMap(({ file }) => (file ? [nameOf(file)] : []))));

export const partsOf: PartFinder = async (source, context) => {
  const ome = await findOme((await readDirectories(source, 1))[0], context);
  return ome ? [...filesIn(ome)] : [];
};

function lengthOf({ pixels }: OmeImage, axis: string): PageAxis {
  const step = Math.abs(Number(pixels.get(`physicalsize${axis}`)));
  return step > 0 ? { step, unit: pixels.get(`physicalsize${axis}unit`) ?? 'um' } : {};
}

/** The axes that run from plane to plane, the slowest first. */
function outerAxes(file: string, image: OmeImage, samplesInPage: number): Axis[] {
  const { pixels, channels } = image;
  const size = (axis: string): number => Number(pixels.get(`size${axis}`)) || 1;
  const samples = Number(channels[0]?.get('samplesperpixel')) || samplesInPage;
  const axes: Axis[] = [
    { kind: 'z', size: size('z'), ...lengthOf(image, 'z') },
    { kind: 'c', size: Math.ceil(size('c') / samples), names: channels.map((channel) => channel.get('name')) },
    { kind: 't', size: size('t') },
  ];
  checkSizes(file, [...axes.map((axis) => axis.size), countOf(axes.map((axis) => axis.size))]);
  const order = pixels.get('dimensionorder')?.toLowerCase() ?? 'zct';
  return axes.sort((a, b) => order.indexOf(a.kind ?? '') - order.indexOf(b.kind ?? '')).reverse();
}

/** An axis with only some of its indices, which keep their places. */
function narrowed(axis: Axis, indices: number[]): Axis {
  if (indices.length === axis.size) return axis;
  const names = indices.map((index) => axis.names?.[index]);
  return { ...axis, size: indices.length, names, positions: indices.map((index) => index * (axis.step ?? 1)) };
}

/** The series of those planes of an image that are at hand. `places` is by the plane's number in the whole image. */
function seriesOf(
  image: OmeImage,
  whole: Axis[],
  places: Map<number, Place>,
  pageAt: (place: Place) => Promise<Page>,
): TiffSeries {
  const sizes = whole.map(({ size }) => size);
  const strides = stridesOf(sizes);
  const present = sizes.map((size, axis) =>
    [...new Set([...places.keys()].map((plane) => Math.floor(plane / strides[axis]) % size))].sort((a, b) => a - b),
  );
  const ownStrides = stridesOf(present.map(({ length }) => length));
  const [first] = places.values();
  const wayOut = 'Open the folder with all the files of the set';
  async function page(index: number): Promise<Page> {
    const at = present.map((indices, axis) => indices[Math.floor(index / ownStrides[axis]) % indices.length]);
    const place = places.get(at.reduce((sum, own, axis) => sum + own * strides[axis], 0));
    if (place) return pageAt(place);
    const named = whole.map(({ kind }, axis) => `${kind} ${at[axis]}`).join(', ');
    throw new InputError(first.source.name, `its image at ${named} is absent`, `${wayOut}, or take another frame`);
  }
  const lacking = `Only ${places.size} of the ${countOf(sizes)} images that its OME description lists are here. ${wayOut} for the rest.`;
  return {
    name: image.name,
    outer: whole.map((axis, index) => narrowed(axis, present[index])),
    rows: lengthOf(image, 'y'),
    columns: lengthOf(image, 'x'),
    page,
    example: () => pageAt(first),
    tinted: true,
    notes: places.size < countOf(sizes) ? [lacking] : [],
  };
}

/** Each image of a description, as far as the files given hold it. */
export async function omeSeries(ome: Ome, directories: Directory[], context: ReadContext): Promise<TiffSeries[]> {
  const { source } = directories[0];
  const parts = new Map((context.parts ?? []).map((part) => [baseName(part.name), part]));
  parts.set(baseName(source.name), source);
  // A file keeps its identifier when it is renamed.
  const isAlone = filesIn(ome).size <= 1;
  const holderOf = ({ file, uuid }: TiffData): Source | undefined =>
    isAlone || !file ? source : (parts.get(nameOf(file)) ?? (uuid && uuid === ome.uuid ? source : undefined));

  let open: Directory[] = directories;
  async function pageAt(place: Place): Promise<Page> {
    const { name, streamed } = place.source;
    return guarded(name, context.signal, async () => {
      if (place.source === source) open = directories;
      else if (open[0].source.name !== name)
        open = await readDirectories(streamed ? await inMemory(place.source) : place.source);
      if (!open[place.page]) throw damaged(name, `it has no page ${place.page}, which its OME description lists`);
      return describePage(open[place.page]);
    });
  }

  const samplesInPage = await directories[0].number('channels', 1);
  const series: TiffSeries[] = [];
  let [next, listed] = [0, 0];
  for (const image of ome.images) {
    const axes = outerAxes(source.name, image, samplesInPage);
    // A description of one plane, copied to a stack that was made of such planes.
    if (ome.images.length === 1 && isAlone && axes.every(({ size }) => size === 1)) {
      const depth = axes.find(({ kind }) => kind === 'z') as Axis;
      depth.size = await likeTheFirst(directories);
      image.data = [];
    }
    const strides = stridesOf(axes.map(({ size }) => size));
    const total = strides[0] * axes[0].size;
    const places = new Map<number, Place>();
    const implied = new Map(Object.entries({ ifd: `${next}`, planecount: `${total}` }));
    for (const data of image.data.length > 0 ? image.data : [{ attributes: implied }]) {
      const holder = holderOf(data);
      if (!holder) continue;
      const number = (name: string): number => Number(data.attributes.get(name)) || 0;
      const first = axes.reduce((sum, { kind }, axis) => sum + number(`first${kind}`) * strides[axis], 0);
      const page = number('ifd');
      const stated = Number(data.attributes.get('planecount') ?? (data.attributes.has('ifd') ? 1 : directories.length));
      const count = Math.min(stated, total - first, holder === source ? directories.length - page : Infinity);
      listed += Math.max(0, count) || 0;
      if (listed > MOST_PLANES) throw damaged(source.name, `its OME description lists over ${MOST_PLANES} images`);
      for (let i = 0; i < count; i++) places.set(first + i, { source: holder, page: page + i });
    }
    next += total;
    if (places.size > 0) series.push(seriesOf(image, axes, places, pageAt));
  }
  return series;
}

/** How many pages, from the first on, have its width and height. */
async function likeTheFirst(directories: Directory[]): Promise<number> {
  const sizeOf = async ({ number }: Directory): Promise<string> => `${await number('width')}x${await number('height')}`;
  const size = await sizeOf(directories[0]);
  let count = 1;
  while (count < directories.length && (await sizeOf(directories[count])) === size) count++;
  return count;
}
