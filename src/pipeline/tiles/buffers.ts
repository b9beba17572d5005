import { allocateBuffer, type SAMPLE_ARRAYS, type SampleType, sampleBytes, viewSamples } from '../../field/samples.ts';

type ArrayOf<Type extends SampleType> = InstanceType<(typeof SAMPLE_ARRAYS)[Type]>;

/** Arrays that are used again from tile to tile. Garbage would break the bound on memory before it was collected. */
export class Buffers {
  private readonly held = new Map<string, ArrayBufferLike>();

  /** Uninitialised, and valid until the same name is asked for again. */
  take<Type extends SampleType>(name: string, type: Type, length: number): ArrayOf<Type> {
    const bytes = length * sampleBytes(type);
    let buffer = this.held.get(name);
    if (!buffer || buffer.byteLength < bytes) {
      // Room that is never written costs no memory.
      buffer = allocateBuffer(8 * Math.ceil(bytes / 4));
      this.held.set(name, buffer);
    }
    return viewSamples(type, buffer, 0, length) as ArrayOf<Type>;
  }

  filled(name: string, length: number, value: number): Int32Array {
    return this.take(name, 'int32', length).fill(value);
  }

  release(): void {
    this.held.clear();
  }
}
