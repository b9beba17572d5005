/** An Emscripten module's factory. */
type Codec = (settings: object) => Promise<Record<string, unknown>>;

declare module '*/decodewasmjs' {
  const instantiate: Codec;
  export default instantiate;
}
