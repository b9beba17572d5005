import type { Vec3 } from '../../field/field.ts';

export type Gl = WebGL2RenderingContext;

type Texels = Float32Array | Int32Array | Uint32Array;

/** Every WebGL 2 has textures this wide. */
const NARROWEST_LIMIT = 2048;
export const tableWidth = (gl: Gl): number => Math.min(gl.getParameter(gl.MAX_TEXTURE_SIZE) || NARROWEST_LIMIT, 8192);

export class Texture {
  readonly handle: WebGLTexture;

  constructor(
    protected readonly gl: Gl,
    readonly kind: GLenum,
    filter: GLenum = gl.NEAREST,
  ) {
    this.handle = gl.createTexture();
    this.bind();
    for (const name of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(kind, name, filter);
    for (const name of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T, gl.TEXTURE_WRAP_R])
      gl.texParameteri(kind, name, gl.CLAMP_TO_EDGE);
  }

  bind(): void {
    this.gl.bindTexture(this.kind, this.handle);
  }
}

function formatOf(gl: Gl, texels: Texels, channels: number): [internal: GLenum, format: GLenum, type: GLenum] {
  if (texels instanceof Uint32Array) return [gl.R32UI, gl.RED_INTEGER, gl.UNSIGNED_INT];
  if (texels instanceof Int32Array)
    return channels === 1 ? [gl.R32I, gl.RED_INTEGER, gl.INT] : [gl.RG32I, gl.RG_INTEGER, gl.INT];
  if (channels === 4) return [gl.RGBA32F, gl.RGBA, gl.FLOAT];
  return channels === 1 ? [gl.R32F, gl.RED, gl.FLOAT] : [gl.RG32F, gl.RG, gl.FLOAT];
}

/** An array of any length, for a shader to index. */
export class LookupTexture extends Texture {
  private rows = 0;

  constructor(
    gl: Gl,
    private readonly channels: 1 | 2 | 4,
  ) {
    super(gl, gl.TEXTURE_2D);
  }

  write(texels: Texels): this {
    const { gl, channels, kind } = this;
    const [internal, format, type] = formatOf(gl, texels, channels);
    const width = tableWidth(gl);
    const count = texels.length / channels;
    const [rows, rest] = [Math.floor(count / width), count % width];
    this.bind();
    if (rows >= this.rows) {
      this.rows = rows + 1;
      gl.texImage2D(kind, 0, internal, width, this.rows, 0, format, type, null);
    }
    if (rows) gl.texSubImage2D(kind, 0, 0, 0, width, rows, format, type, texels, 0);
    if (rest) gl.texSubImage2D(kind, 0, 0, rows, rest, 1, format, type, texels, rows * width * channels);
    return this;
  }
}

/** Texels on a grid, written a slab at a time. */
export class VolumeTexture extends Texture {
  private isAllocated = false;

  constructor(gl: Gl, filter?: GLenum) {
    super(gl, gl.TEXTURE_3D, filter);
  }

  /** Writes some `slices`, from `z` on, of a volume whose dims never change. */
  write([nx, ny, nz]: Vec3, texels: Texels, z: number, slices: number): void {
    const { gl, kind } = this;
    const [internal, format, type] = formatOf(gl, texels, texels.length / (nx * ny * slices));
    this.bind();
    if (!this.isAllocated) gl.texStorage3D(kind, 1, internal, nx, ny, nz);
    this.isAllocated = true;
    gl.texSubImage3D(kind, 0, 0, 0, z, nx, ny, slices, format, type, texels);
  }
}

/** A picture off the screen. */
export class RenderTarget {
  readonly colours: Texture;
  readonly depths?: Texture;
  private readonly framebuffer: WebGLFramebuffer;
  private size = '';

  constructor(
    private readonly gl: Gl,
    hasDepth = false,
  ) {
    this.colours = new Texture(gl, gl.TEXTURE_2D, gl.LINEAR);
    if (hasDepth) this.depths = new Texture(gl, gl.TEXTURE_2D);
    this.framebuffer = gl.createFramebuffer();
  }

  /** Makes this what is drawn to. It keeps its picture while its size stays the same. */
  bind(width: number, height: number): void {
    const { gl } = this;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    gl.viewport(0, 0, width, height);
    if (this.size === `${width}x${height}`) return;
    this.size = `${width}x${height}`;
    const attach = (texture: Texture, slot: GLenum, internal: GLenum, format: GLenum, type: GLenum): void => {
      texture.bind();
      gl.texImage2D(gl.TEXTURE_2D, 0, internal, width, height, 0, format, type, null);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, slot, gl.TEXTURE_2D, texture.handle, 0);
    };
    attach(this.colours, gl.COLOR_ATTACHMENT0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE);
    if (this.depths)
      attach(this.depths, gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT24, gl.DEPTH_COMPONENT, gl.UNSIGNED_INT);
  }
}

/**
 * Resolves once the graphics card has done all that it was given, or is lost, to the milliseconds that took. There is
 * no event for that, so it is asked: first a little before the `expected` time, and then ever less often.
 */
export async function finished(gl: Gl, expected = 0): Promise<number> {
  // If WebKit shows the canvas while another framebuffer is bound, later draws go astray.
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  const start = performance.now();
  const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
  gl.flush();
  let pause = 0.7 * expected;
  do {
    await new Promise((resolve) => setTimeout(resolve, pause));
    pause = Math.max(2, 0.4 * (performance.now() - start));
  } while (fence && gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED);
  gl.deleteSync(fence);
  return performance.now() - start;
}
