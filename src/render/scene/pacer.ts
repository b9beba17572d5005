import { type Appearance, wayOf } from '../appearance.ts';
import { isSoftware } from '../gl/card.ts';
import { finished } from '../gl/textures.ts';
import type { Painter, PictureSize } from './painter.ts';

/**
 * In milliseconds, as all times here: how long a draft should take, and the first and the longest strip. A change
 * waits for the strip in hand, and the longer the view has been left alone, the less likely one is. A graphics card
 * also draws the desktop, and its driver resets it after about two seconds of one call.
 */
const TIMES = {
  card: { draft: 20, firstStrip: 25, longestStrip: 50 },
  software: { draft: 80, firstStrip: 120, longestStrip: 600 },
};
const STRIP_GROWTH = 1.3;
/** A picture that would take less than `quick` is drawn at the screen's finest; one over `slow`, never in full. */
const PICTURE_TIME = { quick: 80, slow: 12_000 };
/** How long the view must be left alone before a draft is refined. */
const REST_TIME = 120;
/** Pixels to a CSS pixel. */
const DENSITY = { least: 0.25, slow: 0.6, most: 2 };
const LONGEST_PICTURE = 4096;
const FIRST_COST = 600;

/**
 * Decides how finely to draw, from how long drawing takes. Whatever changes is answered by a quick draft; the final
 * picture follows in strips, and is dropped at the next change. So a software rasteriser stays usable too.
 */
export class Pacer {
  private readonly times;
  /** Milliseconds that a draft with one pixel to a CSS pixel would take, when the field is shown in this way. */
  private cost = FIRST_COST;
  private way?: string;

  constructor(private readonly painter: Pick<Painter, 'gl' | 'voxels' | 'begin'>) {
    this.times = isSoftware(painter.gl) ? TIMES.software : TIMES.card;
  }

  async draft(appearance: Appearance, size: PictureSize): Promise<void> {
    const { painter, times } = this;
    const way = wayOf(appearance);
    if (way !== this.way) [this.way, this.cost] = [way, Math.max(this.cost, FIRST_COST)];
    // Surfaces cost by the triangle, so fewer pixels would not help.
    const affordable = painter.voxels ? Math.floor(8 * Math.sqrt(times.draft / this.cost)) / 8 : 1;
    const density = Math.min(Math.max(DENSITY.least, affordable), Math.max(1, devicePixelRatio), this.finest(size));
    const picture = painter.begin(appearance, size, density, true);
    picture.cast(0, picture.height);
    picture.present();
    const time = await finished(painter.gl, Math.min(times.draft, this.cost * density ** 2));
    // One slow frame, such as the first, must not set the pace.
    this.cost = Math.min(3 * this.cost + 1, time / density ** 2);
  }

  /** Resolves to false if `isStale` came true first. */
  async refine(appearance: Appearance, size: PictureSize, isStale: () => boolean): Promise<boolean> {
    const { painter, times, cost } = this;
    await new Promise((resolve) => setTimeout(resolve, REST_TIME));
    if (isStale()) return false;
    const isSlow = cost > PICTURE_TIME.slow && painter.voxels;
    const affordable = isSlow ? DENSITY.slow : cost < PICTURE_TIME.quick || times === TIMES.card ? DENSITY.most : 1;
    const density = Math.min(affordable, this.finest(size));
    const picture = painter.begin(appearance, size, density, false);
    const draftRowTime = (cost * density ** 2) / picture.height;
    let rowTime = 2 * draftRowTime;
    for (let row = 0, allowed = times.firstStrip; painter.voxels && row < picture.height; ) {
      // A strip of mere background says nothing of the next, so no row is taken to be cheaper than the draft's.
      const affordableRows = Math.round(allowed / Math.max(rowTime, draftRowTime));
      const rows = Math.min(picture.height - row, Math.max(4, affordableRows));
      picture.cast(row, rows);
      rowTime = (await finished(painter.gl, rows * rowTime)) / rows;
      if (isStale()) return false;
      row += rows;
      allowed = Math.min(times.longestStrip, allowed * STRIP_GROWTH);
    }
    picture.present();
    await finished(painter.gl, Math.min(times.draft, cost) / 4);
    return !isStale();
  }

  private finest({ width, height }: PictureSize): number {
    return Math.min(DENSITY.most, LONGEST_PICTURE / Math.max(width, height));
  }
}
