import type { Theme } from './appearance.ts';

export type Pen = CanvasRenderingContext2D;

const LABEL_FONT = '11px "Inter Variable", system-ui, sans-serif';

/** Clears a canvas at the screen's resolution, and gives a pen that draws on it in CSS pixels. */
export function freshPen(canvas: HTMLCanvasElement, width: number, height: number): Pen {
  const density = Math.min(2, devicePixelRatio);
  [canvas.width, canvas.height] = [Math.ceil(width * density), Math.ceil(height * density)];
  const pen = canvas.getContext('2d') as Pen;
  pen.scale(density, density);
  pen.font = LABEL_FONT;
  return pen;
}

/** Writes text that can be read over any picture. */
export function writeLabel(
  pen: Pen,
  text: string,
  x: number,
  y: number,
  textAlign: CanvasTextAlign,
  theme: Theme,
): void {
  pen.save();
  Object.assign(pen, { textAlign, textBaseline: 'middle', lineJoin: 'round', lineWidth: 3, globalAlpha: 1 });
  Object.assign(pen, { strokeStyle: theme.paper, fillStyle: theme.ink });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
  pen.restore();
}

/** Names a picture's left, top, right and bottom, and gives the places written at. */
export function writeSides(
  pen: Pen,
  sides: readonly string[],
  width: number,
  height: number,
  theme: Theme,
): number[][] {
  const places = [
    [12, height / 2],
    [width / 2, 10],
    [width - 12, height / 2],
    [width / 2, height - 9],
  ];
  for (const [i, [x, y]] of places.entries()) writeLabel(pen, sides[i], x, y, 'center', theme);
  return places;
}

export function toPng(width: number, height: number, draw: (pen: Pen) => void): Promise<Blob> {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  draw(canvas.getContext('2d') as Pen);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error('The picture could not be saved.')))),
  );
}

/** In black and white, one of which shows on anything. */
export function drawDot(pen: Pen, x: number, y: number): void {
  pen.beginPath();
  pen.arc(x, y, 4.5, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: '#fff', strokeStyle: '#000', lineWidth: 2, globalAlpha: 1 }).fill();
  pen.stroke();
}
