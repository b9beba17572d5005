// Turns samples of a narrow type into f64 or into their totals, four at a time. It reads and writes up to three beyond the count.
import { SampleType } from '../field/sample-type';
import { Ints, Vector } from '../runtime/vector';

function fourSamples(type: SampleType, samples: usize, at: usize): v128 {
  if (type == SampleType.Int8) return i32x4.extend_low_i16x8_s(v128.load8x8_s(samples + at));
  if (type == SampleType.Uint8) return i32x4.extend_low_i16x8_u(v128.load8x8_u(samples + at));
  if (type == SampleType.Int16) return v128.load16x4_s(samples + 2 * at);
  if (type == SampleType.Uint16) return v128.load16x4_u(samples + 2 * at);
  return v128.load(samples + 4 * at);
}

function twoValues(type: SampleType, lanes: v128): v128 {
  if (type == SampleType.Float32) return f64x2.promote_low_f32x4(lanes);
  return type == SampleType.Uint32 ? f64x2.convert_low_i32x4_u(lanes) : f64x2.convert_low_i32x4_s(lanes);
}

/** For the types of up to 32 bits. */
export function widen(type: SampleType, samples: usize, values: Vector<f64>, count: i32): void {
  for (let at = 0; at < count; at += 4) {
    const lanes = inline.always(fourSamples(type, samples, usize(at)));
    v128.store(values.address(at), inline.always(twoValues(type, lanes)));
    v128.store(values.address(at), inline.always(twoValues(type, i64x2.shuffle(lanes, lanes, 1, 0))), 16);
  }
}

/** For the types of up to 16 bits: `totals[i]` becomes the sum of the first i samples, which fits for 2¹⁵ of them. */
export function accumulate(type: SampleType, samples: usize, totals: Ints, count: i32): void {
  const zeros = i32x4.splat(0);
  let before = zeros;
  totals[0] = 0;
  for (let at = 0; at < count; at += 4) {
    let lanes = inline.always(fourSamples(type, samples, usize(at)));
    lanes = i32x4.add(lanes, v128.shuffle<i32>(zeros, lanes, 3, 4, 5, 6));
    lanes = i32x4.add(lanes, v128.shuffle<i32>(zeros, lanes, 2, 3, 4, 5));
    v128.store(totals.address(at + 1), i32x4.add(before, lanes));
    before = i32x4.add(before, v128.shuffle<i32>(lanes, lanes, 3, 3, 3, 3));
  }
}
