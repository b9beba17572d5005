import type { Vec3 } from '../../field/field.ts';
import { bytesOf } from '../../field/samples.ts';
import { cross, minus, normalise } from '../../field/vectors.ts';
import { viewOf } from '../sources/source.ts';
import { encodeText, type Parts } from './parts.ts';

export interface WrittenSurface {
  points: Float32Array;
  normals: Float32Array;
  triangles: Uint32Array;
  lines: Uint32Array;
}

/** Binary STL, which holds the triangles only. */
export function encodeStl({ points, triangles }: WrittenSurface, comment: string): Parts {
  const count = triangles.length / 3;
  const facets = new Uint8Array(50 * count);
  const facet = new Float32Array(12);
  const facetBytes = bytesOf(facet);
  const point = (v: number): Vec3 => [points[3 * v], points[3 * v + 1], points[3 * v + 2]];
  for (let t = 0; t < count; t++) {
    const [a, b, c] = [point(triangles[3 * t]), point(triangles[3 * t + 1]), point(triangles[3 * t + 2])];
    facet.set([...normalise(cross(minus(b, a), minus(c, a))), ...a, ...b, ...c]);
    facets.set(facetBytes, 50 * t);
  }
  return [encodeText(comment.padEnd(80)), bytesOf(Uint32Array.of(count)), facets];
}

/** Binary PLY. A curve is written as edges. */
export function encodePly({ points, normals, triangles, lines }: WrittenSurface, comment: string): Parts {
  const names = normals.length === points.length ? ['x', 'y', 'z', 'nx', 'ny', 'nz'] : ['x', 'y', 'z'];
  const vertices = new Float32Array((points.length / 3) * names.length);
  for (let v = 0, at = 0; at < vertices.length; v += 3)
    for (let c = 0; c < names.length; c++) vertices[at++] = c < 3 ? points[v + c] : normals[v + c - 3];

  const faces = new Uint8Array((13 * triangles.length) / 3);
  const view = viewOf(faces);
  for (let t = 0, at = 0; at < faces.length; t += 3, at += 13) {
    faces[at] = 3;
    for (let c = 0; c < 3; c++) view.setInt32(at + 1 + 4 * c, triangles[t + c], true);
  }

  const header = [
    'ply',
    'format binary_little_endian 1.0',
    `comment ${comment}`,
    `element vertex ${points.length / 3}`,
    ...names.map((name) => `property float ${name}`),
    `element face ${triangles.length / 3}`,
    'property list uchar int vertex_indices',
    ...(lines.length > 0 ? [`element edge ${lines.length / 2}`, 'property int vertex1', 'property int vertex2'] : []),
    'end_header\n',
  ];
  return [encodeText(header.join('\n')), bytesOf(vertices), faces, bytesOf(lines)];
}
