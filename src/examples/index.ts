import type { Grid } from '../field/field.ts';
import type { TreeKind } from '../field/tree.ts';
import type { Settings } from '../pipeline/settings.ts';

export interface Example {
  id: 'foot' | 'cells' | 'terrain' | 'noise' | 'storms';
  title: string;
  description: string;
  /** The tree that shows it best. */
  kind: TreeKind;
  /** What else it opens with. */
  settings?: Settings;
  /** Of its frames, if it has any. */
  times?: string[];
  /** The same samples every time. */
  make(frame?: number): Promise<Grid>;
}

export const EXAMPLES: readonly Example[] = [
  {
    id: 'foot',
    title: 'Foot',
    description: 'A simulated CT scan. Its peaks are the bones; raise the threshold to group them toe by toe.',
    kind: 'split',
    make: async () => (await import('./foot.ts')).makeFoot(),
  },
  {
    id: 'cells',
    title: 'Cells',
    description: 'A simulated ball of touching cells. Above a floor, each peak takes its whole cell.',
    kind: 'split',
    settings: { smooth: 1, floor: 600, regions: 'basins' },
    make: async () => (await import('./cells.ts')).makeCells(),
  },
  {
    id: 'terrain',
    title: 'Terrain',
    description: 'A 2D height map of a mountainous island, with summits and hollows.',
    kind: 'contour',
    make: async () => (await import('./terrain.ts')).makeTerrain(),
  },
  {
    id: 'noise',
    title: 'Noisy field',
    description: 'A few hot and cold spots among thousands of false ones. Persistence tells them apart.',
    kind: 'contour',
    make: async () => (await import('./noise.ts')).makeNoise(),
  },
  {
    id: 'storms',
    title: 'Storms',
    description: 'Simulated rain in 48 frames. Track the storms as they move, merge and split.',
    kind: 'split',
    settings: { floor: 12, persistence: 5, regions: 'basins' },
    times: Array.from({ length: 48 }, (_, i) => new Date(Date.UTC(2030, 5, 1, 12, 10 * i)).toISOString().slice(0, 19)),
    make: async (frame = 0) => (await import('./storms.ts')).makeStorms(frame),
  },
];
