import type { Vec3 } from '../../field/field.ts';

/** Where the camera is. Plain numbers, in units of the field's radius from its centre. */
export interface Pose {
  position: Vec3;
  focalPoint: Vec3;
  viewUp: Vec3;
}
