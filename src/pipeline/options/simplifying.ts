import { REGION_KINDS, type RegionKind } from '../../features/features.ts';
import { parseCondition, printCondition } from '../../features/where.ts';
import type { Threshold } from '../../field/tree.ts';
import { quote } from '../../io/reader.ts';
import { type Declarations, oneOf, repeated, toggle, wholeNumber } from './option.ts';

/** At most one of the first two. */
export interface SimplifySettings {
  /** Prune the leaf arcs that are strictly lower than this, or than this share of the value range. */
  persistence?: number | `${number}%`;
  /** The most branches to keep. */
  keep?: number;
  /** Then prune the leaf arcs that have fewer samples than this. */
  minSize?: number;
}

export interface MeasureSettings {
  /** What the mask and the features hold for each feature: its leaf arc (the default), its basin or its island. */
  regions?: RegionKind;
  /** Adds the columns of shape. */
  shape?: boolean;
  /** Other arrays or channels of the input, or files of the same shape, to measure in each region. */
  measure?: readonly string[];
  /** Conditions such as "size>=50", all of which a feature must meet. */
  where?: readonly string[];
}

function parsePersistence(text: string): number | `${number}%` {
  const [, number, percent] = /^\s*\+?((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?)\s*(%?)\s*$/i.exec(text) ?? [];
  if (!number)
    throw new RangeError(`${quote(text)} is not a number from 0 up, such as 20, or a share of the range, such as 5%`);
  const value = /^inf/i.test(number) ? Number.POSITIVE_INFINITY : Number(number);
  return percent ? `${value}%` : value;
}

export const SIMPLIFYING: Declarations<SimplifySettings> = {
  persistence: {
    argument: 'T',
    help: 'prune leaf arcs lower than T, or with T% that share of the range',
    parse: parsePersistence,
    tiles: true,
  },
  keep: { argument: 'K', help: 'keep at most K branches', parse: wholeNumber(1), tiles: true },
  minSize: {
    argument: 'N',
    help: 'then prune leaf arcs with fewer than N samples',
    parse: wholeNumber(0),
    tiles: true,
    usual: 0,
  },
};

export const MEASURING: Declarations<MeasureSettings> = {
  regions: {
    argument: 'R',
    help: 'what --mask and --features hold for each feature: cores (its leaf arc), basins (whole objects), or islands (each connected piece)',
    parse: oneOf(REGION_KINDS),
    tiles: true,
    usual: 'cores',
  },
  shape: toggle('add the columns of shape: diameter, axes, surface and roundness', true),
  measure: {
    argument: 'ARRAY|FILE',
    help: 'also measure another array or channel, or a file of the same shape; can be repeated',
    tiles: true,
    ...repeated(String),
  },
  where: {
    argument: 'CONDITION',
    help: 'keep the features whose column meets this, such as "size>=50"; can be repeated',
    tiles: true,
    ...repeated((text) => printCondition(parseCondition(text))),
  },
};

export function thresholdOf({ persistence = 0, keep }: SimplifySettings): Threshold {
  if (keep !== undefined) return { keep };
  return typeof persistence === 'string' ? { percent: Number.parseFloat(persistence) } : { persistence };
}

/** The inverse of `thresholdOf`. Both settings are named, so that the result replaces an earlier threshold. */
export function thresholdSettings(threshold: Threshold): SimplifySettings {
  if ('keep' in threshold) return { persistence: undefined, keep: Math.max(1, Math.floor(threshold.keep)) };
  return { persistence: 'percent' in threshold ? `${threshold.percent}%` : threshold.persistence, keep: undefined };
}
