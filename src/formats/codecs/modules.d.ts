/** An Emscripten module's factory. */
type Codec = (settings: object) => Promise<Record<string, unknown>>;

declare module '*/decodewasmjs' {
  const instantiate: Codec;
  export default instantiate;
}

declare module 'jpeg-lossless-decoder-js' {
  export class Decoder {
    decode(buffer: ArrayBuffer, offset: number, length: number, sampleBytes: number): Uint8Array | Uint16Array;
  }
}
