// Exposes the heap alone, for test/engine/heap.test.ts. It is not part of the engine's module.
export { meld, openHeaps, pop, push } from './ftc/heap';
export { openArena } from './runtime/arena';
