import type { Vec3 } from '../field/field.ts';

/** A centre and a radius, in millimetres: x from heel to toes, y towards the big toe, z up. */
type Ball = readonly [...Vec3, number];

/** The sweep of one ball to another, thinner by the share `waist` half way. */
export interface Rod {
  from: Ball;
  to: Ball;
  waist: number;
}

interface Bone extends Rod {
  /** 0 to 4 from the big toe outward; 5 for the bones of the heel and arch. */
  group: number;
}

/** Each toe's joints, from the base of its metatarsal to its tip. */
const TOES: Ball[][] = [
  [
    [126, 76, 42, 11],
    [190, 88, 21, 12],
    [224, 91, 19, 8.5],
    [250, 90, 16, 5.5],
  ],
  [
    [124, 59, 46, 8],
    [196, 64, 20, 7.5],
    [225, 66, 21, 5.6],
    [241, 67, 18, 5],
    [255, 67, 14, 4.2],
  ],
  [
    [122, 46, 42, 7.5],
    [191, 47, 19, 7],
    [218, 48, 20, 5.4],
    [233, 48, 17, 4.9],
    [246, 49, 13, 4.2],
  ],
  [
    [116, 35, 34, 7.5],
    [182, 31, 18, 6.8],
    [207, 30, 19, 5.2],
    [221, 30, 16, 4.8],
    [234, 31, 13, 4.2],
  ],
  [
    [106, 23, 23, 8.5],
    [170, 16, 17, 6.6],
    [193, 13, 17, 5],
    [206, 13, 15, 4.7],
    [218, 14, 13, 4.2],
  ],
];

/** Calcaneus, talus, navicular, cuboid and the three cuneiforms. */
const TARSALS: Rod[] = [
  { from: [30, 50, 28, 19], to: [72, 42, 33, 15], waist: 0.14 },
  { from: [56, 56, 58, 17], to: [82, 63, 53, 13], waist: 0.12 },
  { from: [96, 71, 49, 11], to: [96, 55, 53, 10], waist: 0 },
  { from: [88, 37, 31, 12], to: [104, 35, 32, 11], waist: 0 },
  { from: [108, 76, 44, 10.5], to: [117, 77, 43, 10.5], waist: 0 },
  { from: [108, 61, 53, 8], to: [116, 60, 50, 8], waist: 0 },
  { from: [106, 48, 47, 8.5], to: [115, 47, 44, 8], waist: 0 },
];

/** Moves `ball` towards `other`, so that two bones that share a joint only just overlap there. */
function retreat(ball: Ball, other: Ball): Ball {
  const length = Math.hypot(other[0] - ball[0], other[1] - ball[1], other[2] - ball[2]);
  const share = Math.min(0.45, (0.62 * ball[3]) / length);
  const at = (c: number): number => ball[c] + share * (other[c] - ball[c]);
  return [at(0), at(1), at(2), ball[3]];
}

export const BONES: readonly Bone[] = [
  ...TOES.flatMap((joints, group) =>
    joints.slice(1).map((end, i) => ({
      from: retreat(joints[i], end),
      to: retreat(end, joints[i]),
      waist: i === 0 ? 0.36 : i === 1 ? 0.24 : 0.06,
      group,
    })),
  ),
  ...TARSALS.map((rod) => ({ ...rod, group: TOES.length })),
];

/** Soft tissue beyond that which wraps the bones: the heel pad, the sole, the instep and the ankle. */
export const FLESH: readonly Rod[] = [
  { from: [32, 50, 26, 23], to: [165, 30, 18, 15], waist: 0.05 },
  { from: [45, 56, 34, 23], to: [182, 76, 20, 18], waist: 0 },
  { from: [70, 54, 50, 28], to: [180, 52, 21, 17], waist: 0 },
  { from: [44, 53, 48, 27], to: [48, 55, 100, 26], waist: 0.04 },
];
