import vtkRenderer from '@kitware/vtk.js/Rendering/Core/Renderer';
import vtkRenderWindow from '@kitware/vtk.js/Rendering/Core/RenderWindow';
import vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import { mat4 } from 'gl-matrix';
import type { Field } from '../../field/field.ts';
import { createQueue } from '../../workers/queue.ts';
import type { Appearance } from '../appearance.ts';
import { channels, HUE_COLOURS } from '../colours.ts';
import presentShader from '../gl/present.frag.glsl?raw';
import { Program, type Uniforms } from '../gl/program.ts';
import screenShader from '../gl/screen.vert.glsl?raw';
import { finished, type Gl, LookupTexture, RenderTarget } from '../gl/textures.ts';
import { SurfaceMapper } from '../mesh/surface-mapper.ts';
import { objectRecords } from '../objects.ts';
import type { Display } from '../prepare/display.ts';
import { planVoxels, type VoxelLimits, type VoxelPlan } from '../prepare/voxels.ts';
import type { Regions } from '../regions.ts';
import { RegionMapper } from '../volume/region-mapper.ts';
import type { SampleVolume } from '../volume/sample-volume.ts';
import { Actors } from './actors.ts';
import { type Camera, LIGHTS } from './camera.ts';
import { PicturePass } from './picture-pass.ts';

/** What is drawn, and from where. */
export interface Subject {
  field: Field;
  display: Display;
  camera: Camera;
}

/** A view's size in CSS pixels. */
export interface PictureSize {
  width: number;
  height: number;
}

/** A picture in the making. */
export interface Picture extends PictureSize {
  /** Casts the rays of these rows. */
  cast(fromRow: number, rows: number): void;
  /** Puts it on the canvas. */
  present(): void;
}

/** In CSS pixels: the width of a line and of the selection's outline, and how far a click may miss. */
const [LINE_WIDTH, OUTLINE_WIDTH, PICK_REACH] = [3, 1.6, 4];

/**
 * Draws one display in one vtk.js render window, from back to front: the surfaces, with their depths; the samples'
 * volume and then the regions, whose rays end at those depths; and the result onto the canvas.
 */
export class Painter {
  /** For a domain that has an inside. */
  readonly voxels?: VoxelPlan;
  /** Until then, vtk.js has no view nodes to pick with. */
  hasDrawn = false;
  private readonly renderWindow = vtkRenderWindow.newInstance();
  private readonly surfaceRenderer = vtkRenderer.newInstance();
  /** The forward pass leaves this one out, as it is drawn in strips. */
  private readonly volumeRenderer = vtkRenderer.newInstance({ draw: false });
  private readonly view: vtkOpenGLRenderWindow;
  private readonly pass: PicturePass;
  private readonly actors: Actors;
  private readonly surfaces?: SurfaceMapper;
  private readonly regions?: RegionMapper;
  private samples?: SampleVolume;
  private readonly presenter: Program;
  private readonly tables;
  private readonly targets;
  private coloured?: Regions;
  private readonly inTurn = createQueue();

  constructor(
    readonly gl: Gl,
    private readonly subject: Subject,
    limits: VoxelLimits,
  ) {
    const { field, display, camera } = subject;
    for (const renderer of [this.surfaceRenderer, this.volumeRenderer]) {
      renderer.setActiveCamera(camera.vtk);
      this.renderWindow.addRenderer(renderer);
    }
    this.view = vtkOpenGLRenderWindow.newInstance({ canvas: gl.canvas as HTMLCanvasElement, manageCanvas: false });
    this.renderWindow.addView(this.view);
    this.view.initialize();
    this.pass = new PicturePass(this.renderWindow, this.view);
    this.actors = new Actors(this.surfaceRenderer, display);
    this.presenter = new Program(gl, this.view, screenShader, presentShader);
    this.tables = { labelMap: new LookupTexture(gl, 1), objects: new LookupTexture(gl, 2) };
    const pair = () => ({ behind: new RenderTarget(gl, true), whole: new RenderTarget(gl) });
    this.targets = { picture: pair(), pick: pair() };
    if (display.simplices) this.surfaces = new SurfaceMapper(gl, this.view, display, display.simplices);
    if (!display.isSolid) return;
    this.voxels = planVoxels(field, display, limits);
    this.regions = new RegionMapper(gl, this.view, field, display, this.voxels);
    this.volumeRenderer.addVolume(this.regions.volume);
  }

  /** Gives the graphics card what drawing and picking this appearance need, and it does not have yet. */
  prepare({ show, regions }: Appearance): Promise<void> {
    return this.inTurn(async () => {
      if (show !== 'volume' && regions !== this.coloured) await this.colour(regions);
      if (show !== 'regions' && !this.samples && this.voxels) {
        const { SampleVolume } = await import('../volume/sample-volume.ts');
        this.samples = await SampleVolume.load(this.view, this.volumeRenderer, this.subject, this.voxels);
      }
    });
  }

  /** Draws the surfaces of a picture with `density` pixels to a CSS pixel. */
  begin(appearance: Appearance, size: PictureSize, density: number, isDraft: boolean): Picture {
    const { gl, pass } = this;
    const { camera } = this.subject;
    const { behind, whole } = this.targets.picture;
    const [surfaces, regions] = appearance.show === 'volume' ? [] : [this.surfaces, this.regions];
    const samples = appearance.show === 'regions' ? undefined : this.samples;
    const [width, height] = [size.width, size.height].map((side) => Math.ceil(side * density));
    const uniforms = this.sharedUniforms(appearance, camera.sceneToClip(size.width / size.height), size, false);
    this.view.setSize(width, height);
    this.actors.update(appearance, camera.pose.position, density, surfaces?.actor);
    surfaces?.update(uniforms, appearance.plane);
    samples?.update(appearance, isDraft);
    pass.render(() => {
      behind.bind(width, height);
      pass.drawForward(Boolean(samples));
    });
    this.hasDrawn = true;
    return {
      width,
      height,
      cast: (fromRow, rows) =>
        pass.render(() => {
          gl.enable(gl.SCISSOR_TEST);
          gl.scissor(0, fromRow, width, rows);
          if (samples) {
            behind.bind(width, height);
            pass.draw(samples.volume, 'zBufferPass', 'volumePass');
          }
          if (!regions) return;
          whole.bind(width, height);
          regions.update(uniforms, behind, isDraft);
          pass.draw(regions.volume, 'volumePass');
        }),
      present: () => pass.render(() => this.present(regions ? whole : behind, uniforms, size)),
    };
  }

  /** The arc drawn at, or else nearest to, a point of the view; -1 for none. The shaders themselves are asked. */
  async pick(appearance: Appearance, size: PictureSize, x: number, y: number): Promise<number> {
    const { gl, pass, surfaces, regions } = this;
    const { behind, whole } = this.targets.pick;
    await this.prepare(appearance);
    const side = 2 * PICK_REACH + 1;
    const closeUp = mat4.fromTranslation(mat4.create(), [(size.width - 2 * x) / side, (2 * y - size.height) / side, 0]);
    mat4.scale(closeUp, closeUp, [size.width / side, size.height / side, 1]);
    mat4.multiply(closeUp, closeUp, this.subject.camera.sceneToClip(size.width / size.height));
    const uniforms = this.sharedUniforms(appearance, closeUp, { width: side, height: side }, true);
    const answer = regions ? whole : behind;
    surfaces?.update(uniforms, appearance.plane);
    regions?.update(uniforms, behind, false);
    pass.render(() => {
      gl.disable(gl.SCISSOR_TEST);
      behind.bind(side, side);
      gl.clearColor(0, 0, 0, 0);
      gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
      if (surfaces) pass.draw(surfaces.actor, 'opaquePass');
      answer.bind(side, side);
      if (regions) pass.draw(regions.volume, 'volumePass');
    });

    await finished(gl);
    const found = new Int32Array(side * side);
    answer.bind(side, side);
    gl.readPixels(0, 0, side, side, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(found.buffer));
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    const miss = (pixel: number): number =>
      Math.hypot((pixel % side) - PICK_REACH, Math.floor(pixel / side) - PICK_REACH);
    const nearest = [...found.keys()].sort((a, b) => miss(a) - miss(b)).find((pixel) => found[pixel]);
    return nearest === undefined ? -1 : found[nearest] - 1;
  }

  /** Giving up the context frees the graphics card's memory at once. */
  dispose(): void {
    this.regions?.dispose();
    this.view.delete();
    this.renderWindow.delete();
    if (!this.gl.isContextLost()) this.gl.getExtension('WEBGL_lose_context')?.loseContext();
  }

  private async colour(regions: Regions): Promise<void> {
    const { simplified, objects } = regions;
    const before = this.coloured;
    this.coloured = undefined;
    await this.regions?.colour(regions);
    this.surfaces?.colour(regions);
    if (simplified !== before?.simplified || objects !== before.objects)
      this.tables.labelMap.write(objects?.rows ?? simplified.arcMap);
    if (objects) this.tables.objects.write(objectRecords(regions));
    this.coloured = regions;
  }

  private present(picture: RenderTarget, uniforms: Uniforms, size: PictureSize): void {
    const { gl } = this;
    const { canvas } = gl;
    const pixels = [size.width, size.height].map((side) => Math.ceil(side * Math.min(2, devicePixelRatio)));
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.disable(gl.SCISSOR_TEST);
    const outline = [OUTLINE_WIDTH / size.width, OUTLINE_WIDTH / size.height];
    this.presenter.draw(3, { ...uniforms, picture: picture.colours, outline });
  }

  private sharedUniforms(appearance: Appearance, sceneToClip: mat4, size: PictureSize, picking: boolean): Uniforms {
    const { regions, plane, theme, contours, opacity, lift, show } = appearance;
    const { camera } = this.subject;
    const hasContours = contours.some(({ contour }) => contour.triangles.length > 0);
    return {
      ...this.tables,
      sceneToClip,
      clipToScene: mat4.invert(mat4.create(), sceneToClip) ?? undefined,
      eye: camera.pose.position,
      keyLight: camera.inScene(LIGHTS.key),
      fillLight: camera.inScene(LIGHTS.fill),
      palette: HUE_COLOURS.flatMap(channels),
      paper: channels(theme.paper),
      ink: channels(theme.ink),
      clipPlane: plane ? [...plane.normal, plane.offset] : [0, 0, 0, 1],
      halfWidth: [LINE_WIDTH / size.width, LINE_WIDTH / size.height],
      receding: show !== 'volume' && (regions.selected.size > 0 || hasContours),
      showsContext: show === 'regions',
      hasContours,
      opacity,
      lift,
      picking,
    };
  }
}
