// The least and the greatest of some samples. Their room is apart from any job's arrays, so this may run during one.
import { SampleType } from '../field/sample-type';

/** src/field/extremes.ts fills it. In the end it starts with the two, as f64. */
export const EXTREMES_ROOM: usize = memory.data(1 << 15, 16);

/** A NaN among floats makes both NaN. */
function findAmong<T>(bytes: usize): void {
  let least = v128.load(EXTREMES_ROOM);
  let most = least;
  let unordered = i32x4.splat(0);
  for (let at = EXTREMES_ROOM; at < EXTREMES_ROOM + bytes; at += 16) {
    const lanes = v128.load(at);
    if (isFloat<T>()) {
      least = v128.pmin<T>(least, lanes);
      most = v128.pmax<T>(most, lanes);
      unordered = v128.or(unordered, v128.ne<T>(lanes, lanes));
    } else {
      least = v128.min<T>(least, lanes);
      most = v128.max<T>(most, lanes);
    }
  }
  v128.store(EXTREMES_ROOM, least);
  v128.store(EXTREMES_ROOM, most, 16);
  let leastSample = v128.any_true(unordered) ? NaN : f64(load<T>(EXTREMES_ROOM));
  let greatestSample = leastSample;
  for (let at = EXTREMES_ROOM; at < EXTREMES_ROOM + 32; at += sizeof<T>()) {
    leastSample = min(leastSample, f64(load<T>(at)));
    greatestSample = max(greatestSample, f64(load<T>(at)));
  }
  v128.store(EXTREMES_ROOM, f64x2(leastSample, greatestSample));
}

/** For any type but the 64-bit integers, and a multiple of 16 bytes. */
export function findExtremes(type: SampleType, bytes: usize): void {
  if (type == SampleType.Int8) findAmong<i8>(bytes);
  else if (type == SampleType.Uint8) findAmong<u8>(bytes);
  else if (type == SampleType.Int16) findAmong<i16>(bytes);
  else if (type == SampleType.Uint16) findAmong<u16>(bytes);
  else if (type == SampleType.Int32) findAmong<i32>(bytes);
  else if (type == SampleType.Uint32) findAmong<u32>(bytes);
  else if (type == SampleType.Float32) findAmong<f32>(bytes);
  else findAmong<f64>(bytes);
}
