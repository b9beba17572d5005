import vtkRenderer from '@kitware/vtk.js/Rendering/Core/Renderer';
import vtkRenderWindow from '@kitware/vtk.js/Rendering/Core/RenderWindow';
import vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import { mat4 } from 'gl-matrix';
import type { Appearance } from '../appearance.ts';
import { channels, PALETTE } from '../colours.ts';
import presentShader from '../gl/present.frag.glsl?raw';
import { Program, type Uniforms } from '../gl/program.ts';
import screenShader from '../gl/screen.vert.glsl?raw';
import { finished, type Gl, LookupTexture, Target } from '../gl/textures.ts';
import { Surfaces } from '../mesh/surfaces.ts';
import type { Display } from '../prepare/display.ts';
import type { Regions } from '../regions.ts';
import { Rays } from '../volume/rays.ts';
import { Actors } from './actors.ts';
import { type Camera, LIGHTS } from './camera.ts';

/** A view's size in CSS pixels. */
export interface Size {
  width: number;
  height: number;
}

/** A picture in the making. */
export interface Picture extends Size {
  /** Casts the rays of these rows. */
  cast(fromRow: number, rows: number): void;
  /** Puts it on the canvas. */
  present(): void;
}

/** In CSS pixels: the width of a line and of the selection's outline, and how far a click may miss. */
const [LINE_WIDTH, OUTLINE_WIDTH, PICK_REACH] = [3, 1.6, 4];

/**
 * Draws one display with one WebGL context, in three steps: surfaces, with their depths; rays, which end at those
 * depths; and the result onto the canvas. vtk.js begins the first step, with the background and its actors.
 */
export class Painter {
  readonly rays?: Rays;
  private readonly surfaces?: Surfaces;
  private readonly window = vtkRenderWindow.newInstance();
  private readonly view: vtkOpenGLRenderWindow;
  private readonly actors: Actors;
  private readonly presenter: Program;
  private readonly arcMap: LookupTexture;
  private readonly targets;
  private coloured?: Regions;
  private colouring = Promise.resolve();

  constructor(
    readonly gl: Gl,
    display: Display,
    private readonly camera: Camera,
    mostVoxels: number,
  ) {
    const renderer = vtkRenderer.newInstance();
    renderer.setActiveCamera(camera.vtk);
    this.window.addRenderer(renderer);
    this.view = vtkOpenGLRenderWindow.newInstance({ canvas: gl.canvas as HTMLCanvasElement, manageCanvas: false });
    this.window.addView(this.view);
    this.view.initialize();
    this.actors = new Actors(renderer, display);
    this.presenter = new Program(gl, this.view, screenShader, presentShader);
    this.arcMap = new LookupTexture(gl, 1);
    const pair = () => ({ behind: new Target(gl, true), whole: new Target(gl) });
    this.targets = { picture: pair(), pick: pair() };
    if (display.volume) this.rays = new Rays(gl, this.view, display, display.volume, mostVoxels);
    if (display.simplices) this.surfaces = new Surfaces(gl, this.view, display, display.simplices);
  }

  /** Brings the tables up to date, which drawing and picking need. */
  colour(regions: Regions): Promise<void> {
    this.colouring = this.colouring.then(async () => {
      if (regions === this.coloured) return;
      await this.rays?.colour(regions);
      this.surfaces?.colour(regions);
      if (regions.simplified !== this.coloured?.simplified) this.arcMap.write(regions.simplified.arcMap);
      this.coloured = regions;
    });
    return this.colouring;
  }

  /** Draws the surfaces of a picture with `density` pixels to a CSS pixel. */
  begin(appearance: Appearance, size: Size, density: number, isDraft: boolean): Picture {
    const { gl, rays } = this;
    const { behind, whole } = this.targets.picture;
    const [width, height] = [size.width, size.height].map((side) => Math.ceil(side * density));
    const uniforms = this.sharedUniforms(appearance, this.camera.sceneToClip(size.width / size.height), size, false);
    behind.bind(width, height);
    this.view.setSize(width, height);
    this.actors.update(appearance, this.camera.pose.position, density);
    this.window.render();
    gl.disable(gl.SCISSOR_TEST);
    this.surfaces?.draw(uniforms, appearance.plane);
    gl.disable(gl.BLEND);
    return {
      width,
      height,
      cast: (fromRow, rows) => {
        if (!rays) return;
        whole.bind(width, height);
        gl.enable(gl.SCISSOR_TEST);
        gl.scissor(0, fromRow, width, rows);
        rays.draw({ ...uniforms, surfaceColours: behind.colours, surfaceDepths: behind.depths }, isDraft);
        gl.disable(gl.SCISSOR_TEST);
      },
      present: () => {
        const { canvas } = gl;
        const pixels = [size.width, size.height].map((side) => Math.ceil(side * Math.min(2, devicePixelRatio)));
        if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
        gl.bindFramebuffer(gl.FRAMEBUFFER, null);
        gl.viewport(0, 0, canvas.width, canvas.height);
        const outline = [OUTLINE_WIDTH / size.width, OUTLINE_WIDTH / size.height];
        this.presenter.draw(3, { ...uniforms, picture: (rays ? whole : behind).colours, outline });
      },
    };
  }

  /** The arc drawn at, or else nearest to, a point of the view; -1 for none. The shaders themselves are asked. */
  async pick(appearance: Appearance, size: Size, x: number, y: number): Promise<number> {
    const { gl, rays } = this;
    const { behind, whole } = this.targets.pick;
    await this.colour(appearance.regions);
    const side = 2 * PICK_REACH + 1;
    const closeUp = mat4.fromTranslation(mat4.create(), [(size.width - 2 * x) / side, (2 * y - size.height) / side, 0]);
    mat4.scale(closeUp, closeUp, [size.width / side, size.height / side, 1]);
    mat4.multiply(closeUp, closeUp, this.camera.sceneToClip(size.width / size.height));
    const uniforms = this.sharedUniforms(appearance, closeUp, { width: side, height: side }, true);
    behind.bind(side, side);
    gl.clearColor(0, 0, 0, 0);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    this.surfaces?.draw(uniforms, appearance.plane);
    const answer = rays ? whole : behind;
    answer.bind(side, side);
    rays?.draw({ ...uniforms, surfaceColours: behind.colours, surfaceDepths: behind.depths }, false);

    await finished(gl);
    const found = new Int32Array(side * side);
    answer.bind(side, side);
    gl.readPixels(0, 0, side, side, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(found.buffer));
    const miss = (pixel: number): number =>
      Math.hypot((pixel % side) - PICK_REACH, Math.floor(pixel / side) - PICK_REACH);
    const nearest = [...found.keys()].sort((a, b) => miss(a) - miss(b)).find((pixel) => found[pixel]);
    return nearest === undefined ? -1 : found[nearest] - 1;
  }

  /** Giving up the context frees the graphics card's memory at once. */
  dispose(): void {
    this.rays?.dispose();
    this.view.delete();
    this.window.delete();
    this.gl.getExtension('WEBGL_lose_context')?.loseContext();
  }

  private sharedUniforms(
    appearance: Appearance,
    sceneToClip: mat4,
    { width, height }: Size,
    picking: boolean,
  ): Uniforms {
    const { regions, plane, theme, contours, opacity, lift } = appearance;
    const hasContours = contours.some(({ contour }) => contour.triangles.length > 0);
    return {
      sceneToClip,
      clipToScene: mat4.invert(mat4.create(), sceneToClip) ?? undefined,
      eye: this.camera.pose.position,
      keyLight: this.camera.inScene(LIGHTS.key),
      fillLight: this.camera.inScene(LIGHTS.fill),
      palette: PALETTE.flatMap(channels),
      paper: channels(theme.paper),
      ink: channels(theme.ink),
      clipPlane: plane ? [...plane.normal, plane.offset] : [0, 0, 0, 1],
      halfWidth: [LINE_WIDTH / width, LINE_WIDTH / height],
      arcMap: this.arcMap,
      receding: regions.selected.size > 0 || hasContours,
      hasContours,
      opacity,
      lift,
      picking,
    };
  }
}
