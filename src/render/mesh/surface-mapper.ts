import vtkActor from '@kitware/vtk.js/Rendering/Core/Actor';
import type vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import { shaderMapper } from '../gl/mapper.ts';
import { Program, type Uniforms } from '../gl/program.ts';
import { type Gl, LookupTexture } from '../gl/textures.ts';
import type { Display } from '../prepare/display.ts';
import type { Simplices, Surface } from '../prepare/surface.ts';
import { type Plane, sectionThrough } from '../prepare/tetrahedra.ts';
import { intensityOf } from '../prepare/value-scale.ts';
import { labelsOf } from '../prepare/voxels.ts';
import { atomsIn, floorOf, isSameLabelling, type Regions } from '../regions.ts';
import { LAYER, ROLE, STYLE, styleOf } from '../style.ts';
import fragment from './surface.frag.glsl?raw';
import vertex from './surface.vert.glsl?raw';

/** A surface as the graphics card holds it. */
class SurfaceTables {
  private readonly tables;
  private readonly cells;
  private surface?: Surface;
  private labels?: Int32Array;

  constructor(gl: Gl) {
    this.tables = {
      vertices: new LookupTexture(gl, 4),
      normals: new LookupTexture(gl, 4),
      labels: new LookupTexture(gl, 1),
    };
    this.cells = { triangles: new LookupTexture(gl, 1), lines: new LookupTexture(gl, 1) };
  }

  /** `labels` are those of the field's vertices. */
  write(surface: Surface, labels: Int32Array): void {
    if (surface === this.surface && labels === this.labels) return;
    this.tables.labels.write(labelsOf(surface.sources, labels));
    if (surface !== this.surface) {
      for (const name of ['vertices', 'normals'] as const) this.tables[name].write(surface[name] ?? new Float32Array());
      for (const name of ['triangles', 'lines'] as const) this.cells[name].write(surface[name]);
    }
    [this.surface, this.labels] = [surface, labels];
  }

  draw(program: Program, uniforms: Uniforms, blends: boolean): void {
    const { triangles, lines, normals } = this.surface as Surface;
    const all = { ...uniforms, ...this.tables, hasNormals: Boolean(normals) };
    if (triangles.length)
      program.draw(triangles.length, { ...all, cells: this.cells.triangles, areLines: false }, blends);
    if (lines.length)
      program.draw(3 * lines.length, { ...all, cells: this.cells.lines, areLines: true, role: ROLE.SHEET }, blends);
  }
}

/** Draws a domain's triangles and lines by region, and the section where the clipping plane cuts its tetrahedra. */
export class SurfaceMapper {
  readonly actor = vtkActor.newInstance({ forceOpaque: true });
  private readonly programs;
  private readonly arcs: LookupTexture;
  private readonly tables;
  private section?: { plane: Plane; surface: Surface };
  private regions?: Regions;
  /** The objects' atoms. */
  private labels?: Int32Array;
  private uniforms: Uniforms = {};

  constructor(
    private readonly gl: Gl,
    view: vtkOpenGLRenderWindow,
    private readonly display: Display,
    private readonly simplices: Simplices,
  ) {
    const program = (BASINS: number): Program => new Program(gl, view, vertex, fragment, { BASINS });
    this.programs = { arcs: program(0), basins: program(1) };
    this.arcs = new LookupTexture(gl, 4);
    this.tables = { whole: new SurfaceTables(gl), section: new SurfaceTables(gl) };
    this.actor.setMapper(
      shaderMapper({ zBufferPass: () => this.drawLayer(LAYER.DEPTH), opaquePass: () => this.draw() }),
    );
  }

  colour(regions: Regions): void {
    const { objects } = regions;
    if (!objects) this.labels = undefined;
    else if (!isSameLabelling(objects, this.regions?.objects))
      this.labels = objects.singles ? atomsIn(objects) : objects.labels;
    this.regions = regions;
    if (objects) return;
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
  }

  /** Sets up the next pass. */
  update(uniforms: Uniforms, plane?: Plane): void {
    const { simplices, tables } = this;
    const labels = this.labels ?? this.display.labels;
    this.uniforms = { ...uniforms, arcs: this.arcs };
    if (plane !== this.section?.plane)
      this.section = plane && this.display.isSolid ? { plane, surface: sectionThrough(simplices, plane) } : undefined;
    tables.whole.write(simplices, labels);
    if (this.section) tables.section.write(this.section.surface, labels);
  }

  /** What is seen through is blended here too, since vtk.js's translucent pass would spoil the selection's outline. */
  private draw(): void {
    const { gl, uniforms } = this;
    const { isSolid } = this.display;
    const { hidden, selected } = this.regions as Regions;
    gl.enable(gl.DEPTH_TEST);
    // Contours on a surface must win against it.
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.polygonOffset(2, 8);
    this.drawLayer(LAYER.OPAQUE);
    if (!uniforms.picking) {
      gl.depthMask(false);
      gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
      if (isSolid || hidden.size || uniforms.opacity !== 1) this.drawLayer(LAYER.GLASS, true);
      gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ZERO);
      gl.depthFunc(gl.GREATER);
      if (selected.size && !isSolid) this.drawLayer(LAYER.COVERED, true);
      gl.depthFunc(gl.LEQUAL);
      gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
      gl.depthMask(true);
    }
    gl.disable(gl.POLYGON_OFFSET_FILL);
  }

  private drawLayer(layer: number, blends = false): void {
    const program = this.regions?.objects ? this.programs.basins : this.programs.arcs;
    const role = this.display.isSolid ? ROLE.SKIN : ROLE.SHEET;
    this.tables.whole.draw(program, { ...this.uniforms, layer, role }, blends);
    if (this.section) this.tables.section.draw(program, { ...this.uniforms, layer, role: ROLE.SECTION }, blends);
  }
}
