import type { Vec3 } from '../../field/field.ts';
import { type Appearance, type Show, wayOf } from '../appearance.ts';
import { toPng } from '../canvas.ts';
import { CardFull, checkErrors, openContext, voxelLimits } from '../gl/card.ts';
import { finished, type Gl } from '../gl/textures.ts';
import { countOf } from '../prepare/resample.ts';
import { annotate, vertexUnder } from './annotations.ts';
import { Pacer } from './pacer.ts';
import { Painter, type PictureSize, type Subject } from './painter.ts';

export interface Status {
  /** `drawing` lasts until the final picture is on the canvas. `unavailable` means that there is no WebGL 2. */
  phase: 'drawing' | 'drawn' | 'failed' | 'unavailable';
  /** Why it has failed. */
  fault?: string;
  /** The voxels along each side, where the graphics card holds fewer than there are. */
  smallerCopy?: Vec3;
}

/** The pauses, in milliseconds, before each try for a context in place of a lost one. */
const RECOVERY_PAUSES = [50, 500, 2000];
/** What can change without changing the picture. */
const UNSEEN_PARTS: Record<Show, (keyof Appearance)[]> = {
  regions: ['preset', 'greyWindow'],
  volume: [],
  both: [],
};
const STILL = 'still';
const FEWEST_VOXELS = 2 ** 15;
/** The size of a saved picture of a view that has never been shown. */
const UNSEEN_SIZE = { width: 960, height: 720 };

/** Keeps the 3D picture of a display in an element up to date. It draws only after a change. */
export class Scene {
  private readonly notes = document.createElement('canvas');
  private readonly observer = new ResizeObserver(() => this.redraw());
  private painter?: Painter;
  private appearance?: Appearance;
  private size: PictureSize = UNSEEN_SIZE;
  private status: Status = { phase: 'drawing' };
  /** Lowered each time that the graphics card turns out to be full. */
  private mostVoxels = Infinity;
  private isStale = true;
  private isDisposed = false;
  private wake?: () => void;
  /** Those who wait for the final picture. */
  private readonly waiting: (() => void)[] = [];
  /** Settled by the first picture, or once there is to be none. */
  private seen?: () => void;
  private readonly firstPicture = new Promise<void>((resolve) => {
    this.seen = resolve;
  });

  constructor(
    private readonly element: HTMLElement,
    private readonly subject: Subject,
    private readonly listener: { onStatus(status: Status): void; onSize(size: PictureSize): void },
  ) {
    element.append(this.notes);
    this.observer.observe(element);
    listener.onStatus(this.status);
    void this.run();
  }

  show(appearance: Appearance): void {
    const before = this.appearance;
    this.appearance = appearance;
    const unseen = UNSEEN_PARTS[appearance.show];
    const parts = Object.keys(appearance) as (keyof Appearance)[];
    if (parts.some((part) => appearance[part] !== before?.[part] && !unseen.includes(part))) this.redraw();
  }

  redraw(): void {
    this.isStale = true;
    if (this.status.phase === 'drawn') this.report({ phase: 'drawing' });
    this.wake?.();
  }

  /** The region at a point of the view, in CSS pixels; -1 for none, and undefined if the arcs changed meanwhile. */
  async pick(x: number, y: number): Promise<number | undefined> {
    const { painter, appearance } = this;
    if (!painter?.hasDrawn || !appearance || appearance.show === 'volume') return undefined;
    const arc = await painter.pick(appearance, this.size, x, y);
    return !this.isDisposed && this.appearance?.regions.simplified === appearance.regions.simplified ? arc : undefined;
  }

  /** Of some vertices, the one that a point of the view is over. */
  vertexAt(x: number, y: number, among: readonly number[]): number | undefined {
    const { appearance, size } = this;
    return appearance && vertexUnder({ ...this.subject, appearance, size }, [x, y], among);
  }

  async png(): Promise<Blob> {
    if (this.status.phase === 'drawing')
      await new Promise<void>((resolve) => {
        this.waiting.push(resolve);
        this.wake?.();
      });
    if (this.isDisposed) throw new Error('The picture was not saved, as the view has been replaced since.');
    if (this.status.phase === 'failed') throw new Error(`There is no 3D picture to save, as ${this.status.fault}.`);
    if (!this.painter) throw new Error('There is no 3D picture to save, as this browser gives no WebGL 2.');
    const picture = this.painter.gl.canvas as HTMLCanvasElement;
    return toPng(picture.width, picture.height, (pen) => {
      for (const layer of [picture, this.notes]) pen.drawImage(layer, 0, 0, picture.width, picture.height);
    });
  }

  /** Resolves once anything has been drawn, or cannot be, or would not be seen. */
  async whenSeen(): Promise<void> {
    if (this.isVisible) await this.firstPicture;
  }

  private get isVisible(): boolean {
    return this.element.clientWidth > 0 && this.element.clientHeight > 0;
  }

  /** Leaves a copy of the picture in the element, until the next scene there has one. So a series does not flicker. */
  private leaveStill(): void {
    const picture = this.painter?.gl.canvas as HTMLCanvasElement | undefined;
    if (!picture?.isConnected || !this.isVisible) return;
    const { width, height } = picture;
    const still = Object.assign(document.createElement('canvas'), { width, height, className: STILL });
    for (const layer of [picture, this.notes]) still.getContext('2d')?.drawImage(layer, 0, 0, width, height);
    this.element.append(still);
  }

  private replaceStill(): void {
    this.seen?.();
    if (!this.isDisposed) for (const still of this.element.querySelectorAll(`.${STILL}`)) still.remove();
  }

  dispose(): void {
    this.leaveStill();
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
      // A hidden view needs no context, and would make one for every frame of a series.
      while (!this.isDisposed && !this.isVisible && !this.waiting.length) await this.nextChange();
      if (this.isDisposed) return;
      const gl = openContext();
      if (!gl) continue;
      const canvas = gl.canvas as HTMLCanvasElement;
      canvas.addEventListener('webglcontextlost', () => this.redraw());
      let painter: Painter | undefined;
      let fault: unknown;
      try {
        // Making a context is slow enough for a task of its own.
        await finished(gl);
        const limits = voxelLimits(gl);
        painter = new Painter(gl, this.subject, { ...limits, count: Math.min(limits.count, this.mostVoxels) });
        await this.drawUntilLost(painter);
      } catch (error) {
        if (!this.isOver(gl)) fault = error;
      } finally {
        this.painter = undefined;
        painter?.dispose();
        canvas.remove();
      }
      pauses = [...RECOVERY_PAUSES];
      if (fault && !(fault instanceof CardFull)) {
        await this.fail(fault);
        continue;
      }
      // Losses in quick succession mean that the graphics card is short of memory too.
      const held = Math.max(16 * FEWEST_VOXELS, painter?.voxels ? countOf(painter.voxels.dims) : 0);
      if (fault || performance.now() - lastLoss < 10_000) this.mostVoxels = Math.min(this.mostVoxels, held) / 4;
      if (this.mostVoxels < FEWEST_VOXELS)
        return this.report({ phase: 'failed', fault: 'the graphics card keeps running out of memory' });
      lastLoss = performance.now();
    }
    this.report({ phase: 'unavailable' });
  }

  private async drawUntilLost(painter: Painter): Promise<void> {
    const { gl, voxels } = painter;
    const pacer = new Pacer(painter);
    this.painter = painter;
    this.isStale = true;
    this.report({ phase: 'drawing', smallerCopy: voxels && countOf(voxels.factors) > 1 ? voxels.dims : undefined });
    while (!this.isOver(gl)) {
      if (!this.isVisible) this.seen?.();
      if (!this.appearance || !this.isStale || !(this.isVisible || this.waiting.length)) {
        await this.nextChange();
        // Changes come in bunches, and the page's own answer to them goes first.
        await new Promise(requestAnimationFrame);
        continue;
      }
      this.isStale = false;
      await this.draw(painter, pacer, this.appearance);
    }
  }

  private async draw(painter: Painter, pacer: Pacer, appearance: Appearance): Promise<void> {
    const { gl } = painter;
    await painter.prepare(appearance);
    if (this.isOver(gl)) return;
    const { clientWidth: width, clientHeight: height } = this.element;
    if (width > 0 && height > 0) this.size = { width, height };
    const { size } = this;
    this.listener.onSize(size);
    const drafted = pacer.draft(appearance, size);
    annotate(this.notes, { ...this.subject, appearance, size });
    if (!this.element.contains(gl.canvas as Node)) this.element.prepend(gl.canvas as Node);
    await drafted;
    this.replaceStill();
    if (this.isStale) await new Promise(requestAnimationFrame);
    else if (await pacer.refine(appearance, size, () => this.isStale || this.isOver(gl))) {
      checkErrors(gl);
      this.report({ phase: 'drawn' });
    }
  }

  private isOver(gl: Gl): boolean {
    return this.isDisposed || gl.isContextLost();
  }

  private nextChange(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  /** Tells of a fault until the field is shown in another way, which has other shaders and may work. */
  private async fail(error: unknown): Promise<void> {
    console.error(error);
    this.report({ phase: 'failed', fault: error instanceof Error ? error.message : String(error) });
    const way = this.appearance && wayOf(this.appearance);
    while (!this.isDisposed && way === (this.appearance && wayOf(this.appearance))) await this.nextChange();
    if (!this.isDisposed) this.report({ phase: 'drawing' });
  }

  private report(change: Status): void {
    this.status = { ...this.status, ...change };
    if (change.phase !== 'drawing') this.replaceStill();
    if (change.phase !== 'drawing') for (const resolve of this.waiting.splice(0)) resolve();
    if (!this.isDisposed) this.listener.onStatus(this.status);
  }
}
