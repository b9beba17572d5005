import { type PointerEvent, type RefObject, useEffect, useRef } from 'react';
import { pointIn } from '../widgets/events.ts';

export interface PanZoom {
  onPan: (dx: number, dy: number) => void;
  onZoom: (factor: number, point: { x: number; y: number }) => void;
}

/** A press that moves less than this, in pixels, is a click. */
const DRAG_DISTANCE = 4;

/** Wheel to zoom, and drag to pan. Returns the handlers for the element that is dragged. */
export function usePanZoom(surface: RefObject<Element | null>, { onPan, onZoom }: PanZoom) {
  const press = useRef<{ x: number; y: number; dragged: boolean }>(undefined);
  useEffect(() => {
    const element = surface.current as HTMLElement;
    const onWheel = (event: WheelEvent): void => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      onZoom(2 ** (-pixels / 300), pointIn(element, event));
    };
    // React's own wheel listeners are passive, and cannot stop the page from scrolling.
    element.addEventListener('wheel', onWheel, { passive: false });
    return () => element.removeEventListener('wheel', onWheel);
  }, [surface, onZoom]);
  return {
    wasDragged: (): boolean => press.current?.dragged ?? false,
    handlers: {
      onPointerDown({ clientX, clientY }: PointerEvent): void {
        press.current = { x: clientX, y: clientY, dragged: false };
      },
      onPointerMove(event: PointerEvent): void {
        const last = press.current;
        if (!last || !event.buttons) return;
        const [dx, dy] = [event.clientX - last.x, event.clientY - last.y];
        if (!last.dragged && Math.hypot(dx, dy) < DRAG_DISTANCE) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        press.current = { x: event.clientX, y: event.clientY, dragged: true };
        onPan(dx, dy);
      },
      onPointerUp(): void {
        // After the click that follows.
        setTimeout(() => {
          press.current = undefined;
        });
      },
    },
  };
}
