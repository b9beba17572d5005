import { type PointerEvent, type RefObject, useEffect, useEffectEvent, useRef } from 'react';
import { isAdditive, pointIn } from '../widgets/events.ts';

export interface Point {
  x: number;
  y: number;
}

export interface Gestures {
  /** `isAlternate` for the middle or right button, with Shift, and for two fingers. */
  onDrag(by: Point, isAlternate: boolean): void;
  /** `turn` is in pixels, positive away from the top of a page. A pinch counts as Ctrl and the wheel. */
  onWheel(turn: number, at: Point, isPinch: boolean): void;
  onClick(at: Point, additive: boolean): void;
}

/** A press that moves fewer pixels than this is a click. */
const CLICK_SLOP = 4;
/** The wheel's turn that doubles or halves a size. */
const DOUBLING_TURN = 400;

export const zoomFactor = (turn: number): number => 2 ** (-turn / DOUBLING_TURN);

type Handlers = Record<
  'onPointerDown' | 'onPointerMove' | 'onPointerUp' | 'onPointerCancel',
  (event: PointerEvent) => void
>;

/** Tells clicks, drags, pinches and the wheel apart on an element, which takes the handlers returned. */
export function useGestures(ref: RefObject<HTMLElement | null>, gestures: Gestures): Handlers {
  const pointers = useRef(new Map<number, Point>()).current;
  const travelled = useRef(0);

  const onWheel = useEffectEvent((event: WheelEvent) => {
    event.preventDefault();
    const turn = event.deltaY * (event.deltaMode ? 33 : 1);
    gestures.onWheel(turn, pointIn(event.currentTarget as Element, event), event.ctrlKey || event.metaKey);
  });
  useEffect(() => {
    // React's own wheel listeners are passive, and cannot keep the page from scrolling.
    const listening = new AbortController();
    ref.current?.addEventListener('wheel', (event) => onWheel(event), { passive: false, signal: listening.signal });
    ref.current?.addEventListener('contextmenu', (event) => event.preventDefault(), { signal: listening.signal });
    return () => listening.abort();
  }, [ref]);

  return {
    onPointerDown(event) {
      event.currentTarget.setPointerCapture(event.pointerId);
      travelled.current = pointers.size ? Infinity : 0;
      pointers.set(event.pointerId, pointIn(event.currentTarget, event));
    },
    onPointerMove(event) {
      const from = pointers.get(event.pointerId);
      if (!from) return;
      const to = pointIn(event.currentTarget, event);
      const other = [...pointers.values()].find((point) => point !== from);
      pointers.set(event.pointerId, to);
      travelled.current += distance(from, to);
      if (travelled.current < CLICK_SLOP) return;
      const by = { x: (to.x - from.x) / pointers.size, y: (to.y - from.y) / pointers.size };
      gestures.onDrag(by, Boolean(other) || event.shiftKey || event.buttons > 1);
      const spread = other ? distance(other, to) / distance(other, from) : 0;
      if (spread > 0 && spread < Infinity) gestures.onWheel(-DOUBLING_TURN * Math.log2(spread), to, true);
    },
    onPointerUp(event) {
      if (pointers.delete(event.pointerId) && travelled.current < CLICK_SLOP && event.button === 0)
        gestures.onClick(pointIn(event.currentTarget, event), isAdditive(event));
    },
    onPointerCancel: (event) => pointers.delete(event.pointerId),
  };
}

const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

/** The way that each arrow key points on the screen. */
export const ARROWS: Record<string, Point | undefined> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

export const ZOOM_KEYS: Record<string, number | undefined> = { '+': 1.25, '=': 1.25, '-': 0.8 };
