import type vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import { Program, type Uniforms } from '../gl/program.ts';
import { type Gl, LookupTexture } from '../gl/textures.ts';
import type { Display } from '../prepare/display.ts';
import type { Simplices, Surface } from '../prepare/surface.ts';
import { type Plane, sectionThrough } from '../prepare/tetrahedra.ts';
import { intensityOf } from '../prepare/value-scale.ts';
import { floorOf, type Regions } from '../regions.ts';
import { LAYER, ROLE, STYLE, styleOf } from '../style.ts';
import fragment from './surface.frag.glsl?raw';
import vertex from './surface.vert.glsl?raw';

/** A surface as the graphics card holds it. */
class Held {
  private readonly tables;
  private readonly cells;
  private surface?: Surface;

  constructor(gl: Gl) {
    this.tables = {
      vertices: new LookupTexture(gl, 4),
      normals: new LookupTexture(gl, 4),
      labels: new LookupTexture(gl, 1),
    };
    this.cells = { triangles: new LookupTexture(gl, 1), lines: new LookupTexture(gl, 1) };
  }

  write(surface: Surface): void {
    this.surface = surface;
    for (const name of ['vertices', 'normals', 'labels'] as const)
      this.tables[name].write(surface[name] ?? new Float32Array());
    for (const name of ['triangles', 'lines'] as const) this.cells[name].write(surface[name]);
  }

  draw(program: Program, uniforms: Uniforms): void {
    const { triangles, lines, normals } = this.surface as Surface;
    const all = { ...uniforms, ...this.tables, hasNormals: Boolean(normals) };
    if (triangles.length) program.draw(triangles.length, { ...all, cells: this.cells.triangles, areLines: false });
    if (lines.length)
      program.draw(3 * lines.length, { ...all, cells: this.cells.lines, areLines: true, role: ROLE.SHEET });
  }
}

/** A domain's triangles and lines, and the face where the clipping plane cuts its tetrahedra. */
export class Surfaces {
  private readonly program: Program;
  private readonly arcs: LookupTexture;
  private readonly whole: Held;
  private readonly section: Held;
  private cutBy?: Plane;
  private regions?: Regions;

  constructor(
    private readonly gl: Gl,
    view: vtkOpenGLRenderWindow,
    private readonly display: Display,
    private readonly simplices: Simplices,
  ) {
    this.program = new Program(gl, view, vertex, fragment);
    [this.arcs, this.whole, this.section] = [new LookupTexture(gl, 4), new Held(gl), new Held(gl)];
    this.whole.write(simplices);
  }

  colour(regions: Regions): void {
    const { simplified } = regions;
    const { arcDown, arcUp, nodeValue } = simplified;
    const records = new Float32Array(4 * arcDown.length);
    for (let arc = 0; arc < arcDown.length; arc++) {
      records[4 * arc] = intensityOf(this.display.scale, nodeValue[arcDown[arc]]);
      records[4 * arc + 1] = intensityOf(this.display.scale, nodeValue[arcUp[arc]]);
      const floor = floorOf(simplified, arc);
      records[4 * arc + 2] = styleOf(regions, arc) | (Number.isNaN(floor) ? 0 : STYLE.SOLID);
      records[4 * arc + 3] = intensityOf(this.display.scale, floor);
    }
    this.arcs.write(records);
    this.regions = regions;
  }

  draw(uniforms: Uniforms, plane?: Plane): void {
    const { gl, program } = this;
    const isSolid = this.simplices.tetrahedra.length > 0;
    if (isSolid && plane && plane !== this.cutBy) this.section.write(sectionThrough(this.simplices, plane));
    this.cutBy = plane;
    const drawLayer = (layer: number): void => {
      const all = { ...uniforms, arcs: this.arcs, layer };
      this.whole.draw(program, { ...all, role: isSolid ? ROLE.SKIN : ROLE.SHEET });
      if (isSolid && plane) this.section.draw(program, { ...all, role: ROLE.SECTION });
    };

    // Contours on a surface must win against it.
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.polygonOffset(2, 8);
    gl.disable(gl.BLEND);
    drawLayer(LAYER.OPAQUE);
    gl.depthMask(false);
    if (!uniforms.picking) {
      const { hidden, selected } = this.regions as Regions;
      gl.enable(gl.BLEND);
      gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
      if (isSolid || hidden.size || uniforms.opacity !== 1) drawLayer(LAYER.GLASS);
      gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ZERO);
      gl.depthFunc(gl.GREATER);
      if (selected.size && !isSolid) drawLayer(LAYER.COVERED);
      gl.depthFunc(gl.LEQUAL);
    }
    gl.depthMask(true);
    gl.disable(gl.POLYGON_OFFSET_FILL);
  }
}
