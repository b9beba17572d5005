// Which measures a simplification asks for, without the code that takes them.
import type { Simplification } from '../features.ts';
import { parseCondition } from '../where.ts';

export const SHAPE_KEYS = ['diameter', 'axis1', 'axis2', 'axis3', 'orientation', 'surface', 'roundness'];

export const needsShape = ({ shape, where = [] }: Pick<Simplification, 'shape' | 'where'>): boolean =>
  Boolean(shape) || where.some((text) => SHAPE_KEYS.includes(parseCondition(text).column));
