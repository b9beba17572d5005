/** In the order of SAMPLE_TYPES in src/field/samples.ts. */
export enum SampleType {
  Int8,
  Uint8,
  Int16,
  Uint16,
  Int32,
  Uint32,
  Int64,
  Uint64,
  Float32,
  Float64,
}
