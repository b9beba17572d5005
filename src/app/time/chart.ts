/** Draws the tracks against time, and a column of the selected ones below. */
import type { Theme } from '../../render/appearance.ts';
import { type Pen, writeLabel } from '../../render/canvas.ts';
import { PALETTE } from '../../render/colours.ts';
import { clamp, formatNumber, ticks } from '../numbers.ts';
import type { Tracked } from '../session/tracked.ts';
import { trackHue } from '../state/following.ts';

/** The slots in view, as the first and their number, and how far the lanes are scrolled, in pixels. */
export interface ChartWindow {
  from: number;
  span: number;
  top: number;
}

const [MARGIN, AXIS, LEAST_LANE, MOST_LANE] = [12, 20, 6, 26];
const CURVE_SHARE = 0.36;
/** With more splits and merges in view, only those of the tracks that are selected or pointed at are drawn. */
const MOST_JOINS = 120;

export class TrackChart {
  /** The height of the lanes' part, and of one lane. */
  readonly room: number;
  readonly lane: number;
  readonly window: ChartWindow;

  constructor(
    readonly tracked: Tracked,
    private readonly lanes: Int32Array,
    private readonly size: { width: number; height: number },
    wanted: ChartWindow,
    hasCurve: boolean,
  ) {
    const [slots, count] = [tracked.frames.length, 1 + lanes.reduce((most, lane) => Math.max(most, lane), 0)];
    this.room = Math.round((size.height - AXIS) * (hasCurve ? 1 - CURVE_SHARE : 1));
    this.lane = clamp(this.room / count, LEAST_LANE, MOST_LANE);
    const span = clamp(wanted.span, Math.min(slots, 4), slots);
    const top = clamp(wanted.top, 0, Math.max(0, count * this.lane - this.room));
    this.window = { span, top, from: clamp(wanted.from, 0, slots - span) };
  }

  get slotWidth(): number {
    return (this.size.width - 2 * MARGIN) / this.window.span;
  }

  xOf = (slot: number): number => MARGIN + (slot + 0.5 - this.window.from) * this.slotWidth;
  yOf = (track: number): number => (this.lanes[track - 1] + 0.5) * this.lane - this.window.top;
  /** With its fraction. */
  slotAt = (x: number): number => (x - MARGIN) / this.slotWidth + this.window.from - 0.5;

  trackAt(x: number, y: number): number | undefined {
    const [slot, lane] = [this.slotAt(x), Math.floor((y + this.window.top) / this.lane)];
    const slack = Math.max(0.5, Math.min(1, 3 / this.slotWidth));
    const index = this.tracked.spans.findIndex(
      ({ first, last }, at) => this.lanes[at] === lane && slot >= first - slack && slot <= last + slack,
    );
    return index < 0 || y > this.room ? undefined : index + 1;
  }

  drawTracks(pen: Pen, theme: Theme, lit: ReadonlySet<number>, names: ReadonlyMap<number, string>): void {
    const { tracked, xOf, yOf, room, lane, slotWidth } = this;
    const { width } = this.size;
    pen.save();
    pen.rect(0, 0, width, room);
    pen.clip();
    const joins: { line: [number, number, number, number]; ends: number[] }[] = [];
    const labels: [string, number, number][] = [];
    const [thickness, end] = [Math.min(lane - 2, 12), Math.min(0.5 * slotWidth, 4)];
    for (const [index, { first, last, splitsFrom, mergesInto, rows }] of tracked.spans.entries()) {
      const [track, left, right] = [index + 1, xOf(first), xOf(last)];
      if (right < -slotWidth || left > width + slotWidth) continue;
      const y = yOf(track);
      if (splitsFrom) joins.push({ line: [xOf(first - 1), yOf(splitsFrom), left, y], ends: [track, splitsFrom] });
      if (mergesInto) joins.push({ line: [xOf(last + 1), yOf(mergesInto), right, y], ends: [track, mergesInto] });
      if (y < -lane || y > room + lane) continue;
      pen.fillStyle = PALETTE[trackHue(track)];
      // It is thin in the frames that it skips.
      pen.fillRect(left, y - 0.5, right - left, 1);
      for (let at = 0, start = first; at < rows.length; at++) {
        const [slot, next] = [tracked.slot[rows[at]], tracked.slot[rows[at + 1]]];
        if (next === slot + 1) continue;
        pen.fillRect(xOf(start) - end, y - thickness / 2, xOf(slot) - xOf(start) + 2 * end, thickness);
        start = next;
      }
      Object.assign(pen, { strokeStyle: theme.ink, lineWidth: 1.5 });
      if (lit.has(track))
        pen.strokeRect(left - end - 1, y - thickness / 2 - 1, right - left + 2 * end + 2, thickness + 2);
      if (names.has(track) || lane >= 14) labels.push([names.get(track) ?? String(track), Math.max(left, 0) + 3, y]);
    }
    for (const { line, ends } of joins) {
      const isLit = ends.some((track) => lit.has(track));
      if (!isLit && joins.length > MOST_JOINS) continue;
      const [x0, y0, x1, y1] = line;
      Object.assign(pen, {
        strokeStyle: theme.ink,
        fillStyle: theme.ink,
        lineWidth: 1,
        globalAlpha: isLit ? 0.8 : 0.5,
      });
      pen.beginPath();
      pen.moveTo(x0, y0);
      pen.quadraticCurveTo(x0, y1, x1, y1);
      pen.stroke();
      pen.beginPath();
      pen.arc(x0, y0, 2, 0, 2 * Math.PI);
      pen.fill();
    }
    for (const [text, x, y] of labels) writeLabel(pen, text, x, y, 'left', theme);
    pen.restore();
  }

  drawCurves(pen: Pen, theme: Theme, tracks: readonly number[], values: Float64Array): void {
    const { tracked, xOf, room, size } = this;
    const all = tracks.flatMap((track) => tracked.spans[track - 1].rows.map((row) => values[row]));
    const finite = all.filter(Number.isFinite);
    if (finite.length === 0) return;
    const [low, high] = [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))];
    const [top, bottom] = [room + 10, size.height - AXIS - 8];
    const yOf = (value: number): number => bottom - (high > low ? (value - low) / (high - low) : 0.5) * (bottom - top);
    this.rule(pen, theme, room);
    for (const track of tracks) {
      const [line, dots] = [new Path2D(), new Path2D()];
      for (const row of tracked.spans[track - 1].rows) {
        const [x, y] = [xOf(tracked.slot[row]), yOf(values[row])];
        line.lineTo(x, y);
        dots.rect(x - 1.5, y - 1.5, 3, 3);
      }
      const colour = PALETTE[trackHue(track)];
      Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 2, lineJoin: 'round' }).stroke(line);
      pen.fill(dots);
    }
    for (const value of new Set([low, high]))
      writeLabel(pen, formatNumber(value, high - low), size.width - 4, yOf(value), 'right', theme);
  }

  /** With a line at the slot on screen. */
  drawAxis(pen: Pen, theme: Theme, now: number, labelOf: (slot: number) => string): void {
    const { width, height } = this.size;
    const { from, span } = this.window;
    this.rule(pen, theme, height - AXIS);
    const half = pen.measureText(labelOf(this.tracked.frames.length - 1)).width / 2;
    let free = 0;
    for (const slot of ticks(from, from + span - 1, Math.max(1, Math.floor(width / (2 * half + 60)))).filter(
      Number.isInteger,
    )) {
      const x = clamp(this.xOf(slot), half + 2, width - half - 2);
      if (x - half < free) continue;
      free = x + half + 8;
      pen.fillRect(Math.round(this.xOf(slot)), height - AXIS, 1, 4);
      writeLabel(pen, labelOf(slot), x, height - 8, 'center', theme);
    }
    if (now >= 0) pen.fillRect(Math.round(this.xOf(now)), 0, 1, height - AXIS);
  }

  private rule(pen: Pen, theme: Theme, y: number): void {
    Object.assign(pen, { fillStyle: theme.ink, globalAlpha: 0.25 }).fillRect(0, y, this.size.width, 1);
    pen.globalAlpha = 1;
  }
}
