// Shared memory saves a field a copy, but the collector does not count it, so that what is dropped piles up.
// Only samples that will be kept get it.
import {
  allocateSamples,
  isShared,
  type Samples,
  type SampleType,
  sampleBytes,
  viewSamples,
} from '../../field/samples.ts';
import type { Cropping } from './crop.ts';

export const allocateUnshared = (type: SampleType, length: number): Samples =>
  viewSamples(type, new ArrayBuffer(length * sampleBytes(type)));

/** For samples that are made from others, and take their place. */
export const allocateLike = (like: Samples, type: SampleType, length: number): Samples =>
  (isShared(like) ? allocateSamples : allocateUnshared)(type, length);

/** For the samples that a cropping takes. */
export const allocateFor = ({ shared }: Pick<Cropping, 'shared'>, type: SampleType, length: number): Samples =>
  (shared ? allocateSamples : allocateUnshared)(type, length);
