import type { Appearance } from '../appearance.ts';
import { finished } from '../gl/textures.ts';
import type { Painter, Size } from './painter.ts';

/** In milliseconds, as all times here: how long a draft should take. */
const DRAFT_TIME = 80;
/** A change waits for the strip in hand. The longer the view has been left alone, the less likely one is. */
const STRIP_TIME = { first: 120, growth: 1.3, most: 600 };
/** A picture that would take longer than this is never drawn at full resolution. */
const SLOW_TIME = 12_000;
/** How long the view must be left alone before a draft is refined. */
const REST_TIME = 120;
/** Pixels to a CSS pixel. */
const DENSITY = { least: 0.25, slow: 0.6, most: 2 };
const LONGEST_PICTURE = 4096;

/**
 * Decides how finely to draw, from how long drawing takes. Whatever changes is answered by a quick draft; the final
 * picture follows in strips, and is dropped at the next change. So a software rasteriser stays usable too.
 */
export class Pacer {
  /** Milliseconds that a draft with one pixel to a CSS pixel would take. */
  private cost = 600;

  constructor(private readonly painter: Painter) {}

  async draft(appearance: Appearance, size: Size): Promise<void> {
    const { painter } = this;
    // Surfaces cost by the triangle, so fewer pixels would not help.
    const affordable = painter.rays ? Math.floor(8 * Math.sqrt(DRAFT_TIME / this.cost)) / 8 : 1;
    const density = Math.min(Math.max(DENSITY.least, affordable), Math.max(1, devicePixelRatio), this.finest(size));
    const picture = painter.begin(appearance, size, density, true);
    picture.cast(0, picture.height);
    picture.present();
    const time = await finished(painter.gl, Math.min(DRAFT_TIME, this.cost * density ** 2));
    // One slow frame, such as the first, must not set the pace.
    this.cost = Math.min(3 * this.cost + 1, time / density ** 2);
  }

  /** Resolves to false if `isStale` came true first. */
  async refine(appearance: Appearance, size: Size, isStale: () => boolean): Promise<boolean> {
    const { painter } = this;
    await new Promise((resolve) => setTimeout(resolve, REST_TIME));
    if (isStale()) return false;
    const affordable =
      this.cost < DRAFT_TIME ? DENSITY.most : this.cost < SLOW_TIME || !painter.rays ? 1 : DENSITY.slow;
    const density = Math.min(affordable, this.finest(size));
    const picture = painter.begin(appearance, size, density, false);
    let rowTime = (2 * this.cost * density ** 2) / picture.height;
    for (let row = 0, allowed = STRIP_TIME.first; painter.rays && row < picture.height; ) {
      const rows = Math.min(picture.height - row, Math.max(4, Math.round(allowed / rowTime)));
      picture.cast(row, rows);
      rowTime = (await finished(painter.gl, rows * rowTime)) / rows;
      if (isStale()) return false;
      row += rows;
      allowed = Math.min(STRIP_TIME.most, allowed * STRIP_TIME.growth);
    }
    picture.present();
    await finished(painter.gl, Math.min(DRAFT_TIME, this.cost) / 4);
    return !isStale();
  }

  private finest({ width, height }: Size): number {
    return Math.min(DENSITY.most, LONGEST_PICTURE / Math.max(width, height));
  }
}
