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

export function toPng(width: number, height: number, draw: (pen: Pen) => void): Promise<Blob> {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  draw(canvas.getContext('2d') as Pen);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error('The picture could not be saved.')))),
  );
}
