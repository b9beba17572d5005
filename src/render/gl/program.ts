import type vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import { PALETTE } from '../colours.ts';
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
}

interface Compiled {
  getHandle(): WebGLProgram;
}

/** A pair of shaders. It goes through vtk.js's cache, which must know what program is in use. */
export class Program {
  private readonly cache: ShaderCache;
  private readonly compiled: Compiled;
  private readonly slots: { name: string; type: GLenum; location: WebGLUniformLocation | null }[] = [];

  constructor(
    private readonly gl: Gl,
    view: vtkOpenGLRenderWindow,
    vertex: string,
    fragment: string,
  ) {
    const constants = {
      ...STYLE,
      ...ROLE,
      ...LAYER,
      BRICK,
      GAP_BINS,
      HUES: PALETTE.length,
      TABLE_WIDTH: tableWidth(gl),
    };
    const defines = Object.entries(constants).map(([name, value]) => `#define ${name} ${value}\n`);
    const prelude = `//VTK::System::Dec\n${defines.join('')}${common}`;
    this.cache = (view as unknown as { getShaderCache(): ShaderCache }).getShaderCache();
    const compiled = this.cache.readyShaderProgramArray(prelude + vertex, prelude + fragment, '');
    if (!compiled) throw new Error('a shader did not compile');
    this.compiled = compiled;
    const handle = compiled.getHandle();
    for (let i = 0; i < gl.getProgramParameter(handle, gl.ACTIVE_UNIFORMS); i++) {
      const { name, type } = gl.getActiveUniform(handle, i) as WebGLActiveInfo;
      this.slots.push({ name: name.replace('[0]', ''), type, location: gl.getUniformLocation(handle, name) });
    }
  }

  /** Draws triangles whose vertices the shader finds by their numbers. */
  draw(vertices: number, uniforms: Uniforms): void {
    const { gl } = this;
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
    gl.drawArrays(gl.TRIANGLES, 0, vertices);
  }
}
