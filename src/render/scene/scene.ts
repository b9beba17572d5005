import type { Field, Vec3 } from '../../field/field.ts';
import type { Appearance } from '../appearance.ts';
import { toPng } from '../canvas.ts';
import { finished } from '../gl/textures.ts';
import type { Display } from '../prepare/display.ts';
import { MOST_VOXELS } from '../prepare/voxels.ts';
import { annotate } from './annotations.ts';
import type { Camera } from './camera.ts';
import { Pacer } from './pacer.ts';
import { Painter, type Size } from './painter.ts';

export interface Status {
  /** `drawing` lasts until the final picture is on the canvas. */
  phase: 'drawing' | 'drawn' | 'unavailable';
  /** The voxels along each side, as they are drawn. */
  voxels?: Vec3;
}

/** The pauses, in milliseconds, before each try for a context in place of a lost one. */
const RECOVERY_PAUSES = [50, 500, 2000];
/** The size of a saved picture of a view that has never been shown. */
const UNSEEN_SIZE = { width: 960, height: 720 };

/** Keeps the 3D picture of a display in an element up to date. It draws only after a change. */
export class Scene {
  private readonly notes = document.createElement('canvas');
  private readonly observer = new ResizeObserver(() => this.redraw());
  private painter?: Painter;
  private appearance?: Appearance;
  private size: Size = UNSEEN_SIZE;
  private status: Status = { phase: 'drawing' };
  private mostVoxels = MOST_VOXELS;
  private isStale = true;
  private isDisposed = false;
  private wake?: () => void;
  /** Those who wait for the final picture. */
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly element: HTMLElement,
    private readonly subject: { field: Field; display: Display; camera: Camera },
    private readonly listener: { onStatus(status: Status): void; onSize(size: Size): void },
  ) {
    element.append(this.notes);
    this.observer.observe(element);
    listener.onStatus(this.status);
    void this.run();
  }

  show(appearance: Appearance): void {
    this.appearance = appearance;
    this.redraw();
  }

  redraw(): void {
    this.isStale = true;
    if (this.status.phase === 'drawn') this.report({ phase: 'drawing' });
    this.wake?.();
  }

  /** The arc at a point of the view, in CSS pixels; -1 for none, and undefined if the arcs changed meanwhile. */
  async pick(x: number, y: number): Promise<number | undefined> {
    const { painter, appearance } = this;
    if (!painter || !appearance) return undefined;
    const arc = await painter.pick(appearance, this.size, x, y);
    return !this.isDisposed && this.appearance?.regions.simplified === appearance.regions.simplified ? arc : undefined;
  }

  async png(): Promise<Blob> {
    if (this.status.phase === 'drawing')
      await new Promise<void>((resolve) => {
        this.waiting.push(resolve);
        this.wake?.();
      });
    if (this.isDisposed) throw new Error('The picture was not saved, as the view has been replaced since.');
    if (!this.painter) throw new Error('There is no 3D picture to save, as this browser gives no WebGL 2.');
    const picture = this.painter.gl.canvas as HTMLCanvasElement;
    return toPng(picture.width, picture.height, (pen) => {
      for (const layer of [picture, this.notes]) pen.drawImage(layer, 0, 0, picture.width, picture.height);
    });
  }

  dispose(): void {
    this.isDisposed = true;
    this.observer.disconnect();
    this.notes.remove();
    this.report({ phase: 'unavailable' });
    this.wake?.();
  }

  /** Draws with one context after another, each on a canvas of its own, until none is to be had. */
  private async run(): Promise<void> {
    let pauses = [0];
    let lastLoss = -Infinity;
    for (let pause = pauses.shift(); pause !== undefined; pause = pauses.shift()) {
      await new Promise((resolve) => setTimeout(resolve, pause));
      if (this.isDisposed) return;
      const canvas = document.createElement('canvas');
      const gl = canvas.getContext('webgl2', {
        alpha: false,
        antialias: false,
        depth: false,
        preserveDrawingBuffer: true,
      });
      if (!gl) continue;
      canvas.addEventListener('webglcontextlost', () => this.redraw());
      try {
        await this.drawUntilLost(gl);
      } catch (error) {
        if (!gl.isContextLost()) {
          console.error(error);
          break;
        }
      } finally {
        canvas.remove();
      }
      // Losses in quick succession mean that the graphics card is short of memory.
      if (performance.now() - lastLoss < 10_000) this.mostVoxels /= 4;
      lastLoss = performance.now();
      pauses = this.mostVoxels < 2 ** 15 ? [] : [...RECOVERY_PAUSES];
    }
    this.report({ phase: 'unavailable' });
  }

  private async drawUntilLost(gl: WebGL2RenderingContext): Promise<void> {
    const { field, display, camera } = this.subject;
    // Making a context and compiling for it are each slow enough for a task of their own.
    await finished(gl);
    const painter = new Painter(gl, display, camera, this.mostVoxels);
    const isOver = (): boolean => this.isDisposed || gl.isContextLost();
    try {
      await painter.rays?.upload();
      if (gl.getError() === gl.OUT_OF_MEMORY) return;
      this.painter = painter;
      this.isStale = true;
      this.report({ phase: 'drawing', voxels: painter.rays?.dims });
      const pacer = new Pacer(painter);
      while (!isOver()) {
        const { clientWidth: width, clientHeight: height } = this.element;
        const isVisible = width > 0 && height > 0;
        if (!this.appearance || !this.isStale || !(isVisible || this.waiting.length)) {
          await new Promise<void>((resolve) => {
            this.wake = resolve;
          });
          // Changes come in bunches, and the page's own answer to them goes first.
          await new Promise(requestAnimationFrame);
          continue;
        }
        if (isVisible) this.size = { width, height };
        const { appearance, size } = this;
        this.isStale = false;
        await painter.colour(appearance.regions);
        if (isOver()) return;
        this.listener.onSize(size);
        const drafted = pacer.draft(appearance, size);
        annotate(this.notes, { field, display, camera, appearance, size });
        if (!this.element.contains(gl.canvas as Node)) this.element.prepend(gl.canvas as Node);
        await drafted;
        if (this.isStale) await new Promise(requestAnimationFrame);
        else if (await pacer.refine(appearance, size, () => this.isStale || isOver())) this.report({ phase: 'drawn' });
      }
    } finally {
      this.painter = undefined;
      painter.dispose();
    }
  }

  private report(change: Status): void {
    this.status = { ...this.status, ...change };
    if (change.phase !== 'drawing') for (const resolve of this.waiting.splice(0)) resolve();
    if (!this.isDisposed) this.listener.onStatus(this.status);
  }
}
