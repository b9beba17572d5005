// A whole array of what the pipeline writes run by run.
import { findFeatures } from '../../src/features/features.ts';
import { basinsTable, coresTable, maskTable } from '../../src/features/regions.ts';
import { arcsTable, paint } from '../../src/tree/segment/labels.ts';

/** With no floor, so that every last branch is one. */
const featuresOf = (simplified) => findFeatures({}, simplified, { minSize: 0 });

export const featurePeaks = (simplified) => featuresOf(simplified).extremum;

export const simplifiedLabels = ({ labels }, simplified) => paint(arcsTable(simplified), labels);

export const leafMask = ({ labels }, simplified, features = featuresOf(simplified)) =>
  paint(maskTable(coresTable(simplified, features), features), labels);

export const basinMask = (basins, simplified, features = featuresOf(simplified)) =>
  paint(maskTable(basinsTable(basins, simplified, features), features), basins.labels);
