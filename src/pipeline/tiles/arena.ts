import { allocateBuffer, type SAMPLE_ARRAYS, type SampleType, sampleBytes, viewSamples } from '../../field/samples.ts';

type ArrayOf<Type extends SampleType> = InstanceType<(typeof SAMPLE_ARRAYS)[Type]>;

const ALIGNMENT = 64;

/**
 * Scratch arrays on a stack, whose memory is used again from tile to tile. Garbage would break the bound on memory
 * before it was collected. No two arrays that are alive share memory.
 */
export class Arena {
  private readonly slabs: ArrayBufferLike[] = [];
  private top = { slab: 0, at: 0 };

  /** Room that is never written costs no memory, so `slabBytes` can be generous. */
  constructor(private readonly slabBytes = 0) {}

  /** Uninitialised. It lives until the innermost `scope` that is running ends. */
  take<Type extends SampleType>(type: Type, length: number): ArrayOf<Type> {
    const bytes = ALIGNMENT * Math.ceil((length * sampleBytes(type)) / ALIGNMENT);
    let { slab, at } = this.top;
    if (at > 0 && at + bytes > this.slabs[slab].byteLength) [slab, at] = [slab + 1, 0];
    if (!(bytes <= this.slabs[slab]?.byteLength))
      this.slabs[slab] = allocateBuffer(Math.max(2 * bytes, this.slabBytes));
    this.top = { slab, at: at + bytes };
    return viewSamples(type, this.slabs[slab], at, length) as ArrayOf<Type>;
  }

  filled(length: number, value: number): Int32Array {
    return this.take('int32', length).fill(value);
  }

  copyOf(numbers: Int32Array): Int32Array {
    const copy = this.take('int32', numbers.length);
    copy.set(numbers);
    return copy;
  }

  /** Frees what `work` takes when it returns, or when its promise settles. Scopes must not interleave. */
  scope<T>(work: () => T): T {
    const { top } = this;
    const free = (): void => {
      this.top = top;
    };
    const result = work();
    if (result instanceof Promise) return result.finally(free) as T;
    free();
    return result;
  }

  /** Frees everything. */
  reset(): this {
    this.top = { slab: 0, at: 0 };
    return this;
  }
}
