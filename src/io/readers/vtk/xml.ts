import { chooseFrame, damaged, quote, type Reader, unsupported } from '../../reader.ts';
import { XmlArrays } from './xml-arrays.ts';
import { attribute, childOf, numbersIn, readDocument } from './xml-document.ts';
import { readXmlGrid } from './xml-grid.ts';
import { readXmlMesh } from './xml-mesh.ts';

const READERS = new Map([
  ['imagedata', readXmlGrid],
  ['rectilineargrid', readXmlGrid],
  ['structuredgrid', readXmlGrid],
  ['unstructuredgrid', readXmlMesh],
  ['polydata', readXmlMesh],
]);

/** VTK's serial XML files: .vti, .vtr, .vts, .vtu and .vtp. */
export const read: Reader = async (source, options) => {
  const file = source.name;
  const document = await readDocument(source);
  const type = attribute(document.root, 'type') ?? '';
  const readFileSet = READERS.get(type.toLowerCase());
  if (!readFileSet) {
    const wayOut = 'Open one of its parts, or merge them in ParaView and save one .vti, .vtr, .vts, .vtu or .vtp';
    throw unsupported(file, `a VTK file of type ${quote(type)}`, wayOut);
  }
  const dataset = childOf(document.root, type);
  if (!dataset) throw damaged(file, `it has no ${type} element`);
  const times = numbersIn(dataset, 'TimeValues');
  const { frame, choices } = chooseFrame(file, times.length || 1, options.frame);
  const parsed = await readFileSet(new XmlArrays(file, document, { frame, signal: options.signal }), dataset, options);
  const areStated = times.length > 0 && times.every(Number.isFinite);
  return { ...parsed, ...(areStated && { times }), choices: { ...parsed.choices, ...choices } };
};
