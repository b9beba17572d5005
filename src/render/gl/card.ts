/** What differs from one graphics card to the next. */
import type { VoxelLimits } from '../prepare/voxels.ts';
import type { Gl } from './textures.ts';

/** The card has too little memory for what it was given. */
export class CardFull extends Error {}

const SOFTWARE = /swiftshader|llvmpipe|softpipe|software|basic render/i;
/** A software rasteriser takes too long over more. */
const SOFTWARE_VOXELS = 5 * 2 ** 23;
/** A voxel's intensity and label take 8 bytes, so this is a sixth of the device's memory. */
const VOXELS_A_GIGABYTE = 2 ** 30 / 48;

export function openContext(): Gl | null {
  const gl = document.createElement('canvas').getContext('webgl2', {
    alpha: false,
    antialias: false,
    depth: false,
    preserveDrawingBuffer: true,
    powerPreference: 'high-performance',
  });
  // Metal and Direct3D take a flat value from a triangle's first vertex, and emulate OpenGL's last at great cost.
  const provoking = gl?.getExtension('WEBGL_provoking_vertex');
  provoking?.provokingVertexWEBGL(provoking.FIRST_VERTEX_CONVENTION_WEBGL);
  return gl;
}

export function isSoftware(gl: Gl): boolean {
  const name = String(gl.getParameter(gl.RENDERER));
  // Firefox names the card here, and warns of the extension.
  const details = name.startsWith('WebKit') ? gl.getExtension('WEBGL_debug_renderer_info') : null;
  return SOFTWARE.test(details ? gl.getParameter(details.UNMASKED_RENDERER_WEBGL) : name);
}

/** Many phones' cards cannot blend single-precision texels. */
export const filtersFloats = (gl: Gl): boolean => Boolean(gl.getExtension('OES_texture_float_linear'));

/** No browser tells a card's memory. This is a guess, which the scene lowers if the card turns out to be full. */
export function voxelLimits(gl: Gl): VoxelLimits {
  const { deviceMemory = matchMedia('(pointer: coarse)').matches ? 2 : 8 } = navigator as { deviceMemory?: number };
  const count = Math.min(Math.min(deviceMemory, 8) * VOXELS_A_GIGABYTE, isSoftware(gl) ? SOFTWARE_VOXELS : Infinity);
  return { count, side: gl.getParameter(gl.MAX_3D_TEXTURE_SIZE) || 256 };
}

/** Logs what WebGL has noted, which some browsers keep to themselves. Asking waits for the card to finish. */
export function checkErrors(gl: Gl): void {
  const code = gl.getError();
  if (code === gl.OUT_OF_MEMORY) throw new CardFull();
  if (code !== gl.NO_ERROR && code !== gl.CONTEXT_LOST_WEBGL)
    console.error(`WebGL reported error 0x${code.toString(16)}`);
}
