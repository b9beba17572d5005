import type vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import { FADED_HUE, HUE_COLOURS } from '../colours.ts';
import { BRICK } from '../prepare/bricks.ts';
import { GAP_BINS } from '../prepare/outer-surfaces.ts';
import { LAYER, ROLE, STYLE } from '../style.ts';
import common from './common.glsl?raw';
import { type Gl, Texture, tableWidth } from './textures.ts';

export type Uniforms = Record<string, number | boolean | ArrayLike<number> | Texture | undefined>;

/** The part of vtk.js's shader cache that is used here; it ships no types. */
interface ShaderCache {
  readyShaderProgramArray(vertex: string, fragment: string, geometry: string): Compiled | null;
  readyShaderProgram(program: Compiled): void;
  get(name: 'shaderPrograms'): { shaderPrograms: Record<string, Compiled> };
}

interface Compiled {
  getHandle(): WebGLProgram;
  getCompiled(): boolean;
}

const SHADER_REFUSED = 'the graphics driver refused a shader; the console has its reasons';

const cacheOf = (view: vtkOpenGLRenderWindow): ShaderCache =>
  (view as unknown as { getShaderCache(): ShaderCache }).getShaderCache();

/** With a shader that was refused, vtk.js's mappers draw nothing, or throw something else. */
export function checkShaders(view: vtkOpenGLRenderWindow): void {
  const programs = Object.values(cacheOf(view).get('shaderPrograms').shaderPrograms);
  if (!programs.every((program) => program.getCompiled())) throw new Error(SHADER_REFUSED);
}

/** Firefox refuses a draw of over 30 million vertices. This many make whole triangles, and whole ribbons of six. */
export const MOST_VERTICES = 6 * 2 ** 21;

/**
 * A pair of shaders, compiled when first drawn with. It goes through vtk.js's cache, which must know what program
 * is in use.
 */
export class Program {
  private readonly cache: ShaderCache;
  private readonly prelude: string;
  private compiled?: Compiled;
  private readonly slots: { name: string; type: GLenum; location: WebGLUniformLocation | null }[] = [];

  constructor(
    private readonly gl: Gl,
    view: vtkOpenGLRenderWindow,
    private readonly vertex: string,
    private readonly fragment: string,
    switches: Record<string, number> = {},
  ) {
    const sizes = { BRICK, GAP_BINS, FADED_HUE, HUES: HUE_COLOURS.length, TABLE_WIDTH: tableWidth(gl) };
    const constants = { ...STYLE, ...ROLE, ...LAYER, ...sizes, ...switches };
    const defines = Object.entries(constants).map(([name, value]) => `#define ${name} ${value}\n`);
    this.prelude = `//VTK::System::Dec\n${defines.join('')}${common}`;
    this.cache = cacheOf(view);
  }

  /** Draws triangles whose vertices the shader finds by their numbers. Blending is left on, as vtk.js expects. */
  draw(vertices: number, uniforms: Uniforms, blends = false): void {
    const { gl } = this;
    this.compiled ??= this.compile();
    this.cache.readyShaderProgram(this.compiled);
    let unit = 0;
    for (const { name, type, location } of this.slots) {
      const value = uniforms[name];
      const numbers = value as Float32List;
      if (value === undefined) continue;
      if (value instanceof Texture) {
        gl.activeTexture(gl.TEXTURE0 + unit);
        value.bind();
        gl.uniform1i(location, unit++);
      } else if (type === gl.FLOAT) gl.uniform1f(location, value as number);
      else if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, numbers);
      else if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, numbers);
      else if (type === gl.FLOAT_VEC4) gl.uniform4fv(location, numbers);
      else if (type === gl.FLOAT_MAT4) gl.uniformMatrix4fv(location, false, numbers);
      else gl.uniform1i(location, Number(value));
    }
    gl.bindVertexArray(null);
    if (!blends) gl.disable(gl.BLEND);
    for (let first = 0; first < vertices; first += MOST_VERTICES)
      gl.drawArrays(gl.TRIANGLES, first, Math.min(MOST_VERTICES, vertices - first));
    gl.enable(gl.BLEND);
  }

  private compile(): Compiled {
    const { gl, prelude } = this;
    const compiled = this.cache.readyShaderProgramArray(prelude + this.vertex, prelude + this.fragment, '');
    if (!compiled) throw new Error(SHADER_REFUSED);
    const handle = compiled.getHandle();
    for (let i = 0; i < gl.getProgramParameter(handle, gl.ACTIVE_UNIFORMS); i++) {
      const { name, type } = gl.getActiveUniform(handle, i) as WebGLActiveInfo;
      this.slots.push({ name: name.replace('[0]', ''), type, location: gl.getUniformLocation(handle, name) });
    }
    return compiled;
  }
}
