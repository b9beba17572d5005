import type vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import { mat4 } from 'gl-matrix';
import { times } from '../../field/vectors.ts';
import { Program, type Uniforms } from '../gl/program.ts';
import vertex from '../gl/screen.vert.glsl?raw';
import { type Gl, LookupTexture, uploadVolume } from '../gl/textures.ts';
import { bricksOf } from '../prepare/bricks.ts';
import { PrepareClient } from '../prepare/client.ts';
import type { Display } from '../prepare/display.ts';
import { countOf, fitDims, shrinkVoxels } from '../prepare/voxels.ts';
import type { Regions } from '../regions.ts';
import fragment from './rays.frag.glsl?raw';

/** Up to here, finding the isosurfaces takes a few milliseconds. */
const MANY_ARCS = 8000;

/** The inside of a domain. Its voxels are uploaded once; a new threshold or selection rewrites only small tables. */
export class Rays {
  /** The voxels along each side, as the graphics card holds them. */
  readonly dims;
  private readonly program: Program;
  private readonly tables;
  private readonly preparer = new PrepareClient();
  private blocks: Uniforms = {};

  constructor(
    private readonly gl: Gl,
    view: vtkOpenGLRenderWindow,
    private readonly display: Display,
    private readonly volume: NonNullable<Display['volume']>,
    mostVoxels: number,
  ) {
    this.program = new Program(gl, view, vertex, fragment);
    this.tables = {
      innermost: new LookupTexture(gl, 2),
      isosurfaces: new LookupTexture(gl, 4),
      gaps: new LookupTexture(gl, 4),
    };
    this.dims = fitDims(volume.voxels.dims, mostVoxels, gl.getParameter(gl.MAX_3D_TEXTURE_SIZE));
  }

  async upload(): Promise<void> {
    const { gl, dims, display } = this;
    let { voxels, bricks } = this.volume;
    if (countOf(dims) < voxels.intensities.length) {
      voxels = shrinkVoxels(voxels, dims);
      bricks = bricksOf(voxels);
    }
    const { corner, edges } = display.placement.box;
    const steps = edges.flatMap((edge, axis) => [...times(edge, 1 / (dims[axis] - 1)), 0]);
    const highLabels = await uploadVolume(gl, dims, voxels.highLabels);
    this.blocks = {
      highLabels,
      lowLabels: voxels.lowLabels === voxels.highLabels ? highLabels : await uploadVolume(gl, dims, voxels.lowLabels),
      intensities: await uploadVolume(gl, dims, voxels.intensities, true),
      bricks: await uploadVolume(gl, bricks.dims, bricks.ranges),
      dims,
      sceneToVoxels: mat4.invert(mat4.create(), Float32Array.of(...steps, ...corner, 1)) ?? mat4.create(),
      contextIntensities: display.scale.partings,
      hasAir: !display.scale.standsOut[0],
      hasSkin: Boolean(display.simplices),
    };
  }

  async colour(regions: Regions): Promise<void> {
    const { scale, probes } = this.display;
    const isHeavy = regions.simplified.arcDown.length > MANY_ARCS;
    const { innermost, records, gaps } = await this.preparer.run(
      'findOuterSurfaces',
      { scale, probes },
      regions,
      isHeavy,
    );
    this.tables.innermost.write(innermost);
    this.tables.isosurfaces.write(records);
    this.tables.gaps.write(gaps);
  }

  dispose(): void {
    this.preparer.dismiss();
  }

  draw(uniforms: Uniforms, isDraft: boolean): void {
    const fine = Math.min(0.7, Math.max(0.3, Math.max(...this.dims) / 300));
    this.program.draw(3, { ...uniforms, ...this.blocks, ...this.tables, stride: isDraft ? 2 * fine : fine });
  }
}
