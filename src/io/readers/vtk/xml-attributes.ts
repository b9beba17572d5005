import type { Samples } from '../../../field/samples.ts';
import { damaged, quote } from '../../reader.ts';
import type { DataArray } from '../mesh/arrays.ts';
import { typeOf, type XmlArrays } from './xml-arrays.ts';
import { attribute, childOf, type XmlElement } from './xml-document.ts';

/** A Piece element, with its counts of points and cells. */
export interface Piece extends Record<DataArray['on'], number> {
  element: XmlElement;
}

/** Makes one array of each piece's part. */
type Join = (parts: Samples[], on: DataArray['on']) => Samples;

const AUXILIARY_ROLES = ['Normals', 'TCoords', 'Tangents', 'GlobalIds', 'PedigreeIds', 'ProcessIds'];

/** The first piece's arrays on points and on cells. Every other piece must have them too. */
export function attributeArrays(arrays: XmlArrays, pieces: Piece[], join: Join): DataArray[] {
  return (['points', 'cells'] as const).flatMap((on) => {
    const sections = pieces.map(({ element }) => childOf(element, on === 'points' ? 'PointData' : 'CellData'));
    const numeric = arrays.within(sections[0]).filter((element) => typeOf(element));
    return numeric.map((element) => {
      const name = attribute(element, 'Name') ?? '';
      const what = `array ${quote(name)}`;
      const components = Math.max(1, arrays.count(element, 'NumberOfComponents'));
      async function load(): Promise<Samples> {
        const parts: Samples[] = [];
        for (const [i, section] of sections.entries()) {
          const part =
            i === 0 ? element : arrays.within(section).find((other) => (attribute(other, 'Name') ?? '') === name);
          if (part && typeOf(part) !== typeOf(element))
            throw damaged(arrays.file, `its pieces differ on the type of its ${what}`);
          parts.push(await arrays.samples(part, what, pieces[i][on] * components));
        }
        return parts.length === 1 ? parts[0] : join(parts, on);
      }
      return {
        name,
        on,
        components,
        active: attribute(sections[0], 'Scalars') === name,
        auxiliary: AUXILIARY_ROLES.some((role) => attribute(sections[0], role) === name),
        load,
        open: pieces.length === 1 ? arrays.opener(element, what, pieces[0][on] * components) : undefined,
      };
    });
  });
}

export function piecePoints(arrays: XmlArrays, { element, points }: Piece): Promise<Samples> {
  return arrays.samples(arrays.within(childOf(element, 'Points'))[0], 'list of points', 3 * points);
}
