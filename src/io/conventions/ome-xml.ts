import { flatTags } from '../xml-tags.ts';

type Attributes = Map<string, string>;

/** A run of planes, and the file that holds them where that is stated. */
export interface TiffData {
  attributes: Attributes;
  file?: string;
  uuid?: string;
}

export interface OmeImage {
  name?: string;
  pixels: Attributes;
  channels: Attributes[];
  data: TiffData[];
}

export interface Ome {
  /** That of the file which holds this description. */
  uuid?: string;
  images: OmeImage[];
  /** The file that holds the description in this one's stead. */
  metadataFile?: string;
}

/** What places the planes of an OME description. Undefined for any other text. */
export function parseOme(text: string): Ome | undefined {
  const ome: Ome = { images: [] };
  let name: string | undefined;
  const wanted = ['OME', 'BinaryOnly', 'Image', 'Pixels', 'Channel', 'TiffData', 'UUID'];
  for (const { tag, attributes, content } of flatTags(text, wanted)) {
    const image = ome.images.at(-1);
    const data = image?.data.at(-1);
    if (tag === 'OME') ome.uuid = attributes.get('uuid');
    else if (tag === 'BinaryOnly') ome.metadataFile = attributes.get('metadatafile');
    else if (tag === 'Image') name = attributes.get('name');
    else if (tag === 'Pixels') ome.images.push({ name, pixels: attributes, channels: [], data: [] });
    else if (tag === 'Channel') image?.channels.push(attributes);
    else if (tag === 'TiffData') image?.data.push({ attributes });
    else if (data) Object.assign(data, { file: attributes.get('filename'), uuid: content });
  }
  return ome.images.length > 0 || ome.metadataFile ? ome : undefined;
}
