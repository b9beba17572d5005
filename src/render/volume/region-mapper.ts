import '@kitware/vtk.js/Rendering/OpenGL/Volume';
import vtkVolume from '@kitware/vtk.js/Rendering/Core/Volume';
import type vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import { mat4 } from 'gl-matrix';
import type { Field } from '../../field/field.ts';
import { times } from '../../field/vectors.ts';
import { checkErrors, filtersFloats } from '../gl/card.ts';
import { shaderMapper } from '../gl/mapper.ts';
import { Program, type Uniforms } from '../gl/program.ts';
import vertex from '../gl/screen.vert.glsl?raw';
import { finished, type Gl, LookupTexture, type RenderTarget, VolumeTexture } from '../gl/textures.ts';
import { Bricks } from '../prepare/bricks.ts';
import { PrepareClient } from '../prepare/client.ts';
import type { Display } from '../prepare/display.ts';
import { type VoxelPlan, voxelSlabs } from '../prepare/voxels.ts';
import { isSameLabelling, type Labelling, type Regions } from '../regions.ts';
import basinShader from './basins.frag.glsl?raw';
import isosurfaceShader from './isosurfaces.frag.glsl?raw';
import rayShader from './ray.glsl?raw';

/** Up to here, finding the isosurfaces takes a few milliseconds. */
const MANY_ARCS = 8000;

/**
 * Our ray caster, which draws the regions inside a domain: vtk.js's own has no integer textures for their labels.
 * The voxels are uploaded once. A new threshold or selection rewrites only small tables.
 */
export class RegionMapper {
  readonly volume = vtkVolume.newInstance();
  private readonly programs;
  private readonly volumes;
  private readonly tables;
  private readonly constants: Uniforms;
  private readonly preparer = new PrepareClient();
  /** The labels that the graphics card holds. */
  private labelling?: Labelling;
  private hasIntensities = false;
  private showsBasins = false;
  private uniforms: Uniforms = {};
  private isDisposed = false;

  constructor(
    private readonly gl: Gl,
    view: vtkOpenGLRenderWindow,
    private readonly field: Field,
    private readonly display: Display,
    private readonly plan: VoxelPlan,
  ) {
    const { dims, box, evenSteps } = plan;
    const { scale, side, basinEdge } = display;
    const program = (march: string): Program =>
      new Program(gl, view, vertex, rayShader + march, { FILTERS_FLOATS: Number(filtersFloats(gl)) });
    this.programs = { isosurfaces: program(isosurfaceShader), basins: program(basinShader) };
    const highLabels = new VolumeTexture(gl);
    this.volumes = {
      intensities: new VolumeTexture(gl, filtersFloats(gl) ? gl.LINEAR : gl.NEAREST),
      bricks: new VolumeTexture(gl),
      highLabels,
      lowLabels: display.resampled || evenSteps.some(Boolean) ? new VolumeTexture(gl) : highLabels,
    };
    this.tables = {
      innermost: new LookupTexture(gl, 2),
      isosurfaces: new LookupTexture(gl, 4),
      gaps: new LookupTexture(gl, 4),
    };
    const steps = box.edges.flatMap((edge, axis) => [...times(edge, 1 / (dims[axis] - 1)), 0]);
    this.constants = {
      dims,
      sceneToVoxels: mat4.invert(mat4.create(), Float32Array.of(...steps, ...box.corner, 1)) ?? mat4.create(),
      contextIntensities: scale.partings,
      hasAir: !scale.standsOut[0],
      hasSkin: Boolean(display.simplices),
      basinSide: side,
      basinEdge: basinEdge ?? scale.partings[side > 0 ? 0 : 1],
    };
    this.volume.setMapper(shaderMapper({ volumePass: () => this.draw() }));
  }

  async colour(regions: Regions): Promise<void> {
    const { scale, probes, labels } = this.display;
    await this.upload(regions.objects ?? { labels });
    if (!regions.objects) {
      const isHeavy = regions.simplified.arcDown.length > MANY_ARCS;
      const found = await this.preparer.run('findOuterSurfaces', { scale, probes }, regions, isHeavy);
      this.tables.innermost.write(found.innermost);
      this.tables.isosurfaces.write(found.records);
      this.tables.gaps.write(found.gaps);
    }
    this.showsBasins = Boolean(regions.objects);
  }

  /** Sets up the next pass. Its rays are drawn over `behind`, and end at its depths. */
  update(shared: Uniforms, behind: RenderTarget, isDraft: boolean): void {
    const fine = Math.min(0.7, Math.max(0.3, Math.max(...this.plan.dims) / 300));
    const stride = isDraft ? 2 * fine : fine;
    this.uniforms = { ...shared, stride, surfaceColours: behind.colours, surfaceDepths: behind.depths };
  }

  dispose(): void {
    this.isDisposed = true;
    this.preparer.dismiss();
  }

  private draw(): void {
    const program = this.showsBasins ? this.programs.basins : this.programs.isosurfaces;
    program.draw(3, { ...this.uniforms, ...this.constants, ...this.volumes, ...this.tables });
  }

  private async upload(labelling: Labelling): Promise<void> {
    if (isSameLabelling(labelling, this.labelling)) return;
    const { gl, volumes, plan } = this;
    const bricks = new Bricks(plan.dims);
    let z = 0;
    this.labelling = undefined;
    for (const slab of voxelSlabs(this.field, this.display, plan, labelling)) {
      const slices = slab.dims[2];
      volumes.highLabels.write(plan.dims, slab.highLabels, z, slices);
      if (volumes.lowLabels !== volumes.highLabels) volumes.lowLabels.write(plan.dims, slab.lowLabels, z, slices);
      if (!this.hasIntensities) {
        volumes.intensities.write(plan.dims, slab.intensities, z, slices);
        bricks.include(slab);
      }
      await finished(gl);
      if (z === 0) checkErrors(gl);
      if (this.isDisposed || gl.isContextLost()) return;
      z += slices;
    }
    if (!this.hasIntensities) volumes.bricks.write(bricks.dims, bricks.ranges, 0, bricks.dims[2]);
    [this.labelling, this.hasIntensities] = [labelling, true];
  }
}
