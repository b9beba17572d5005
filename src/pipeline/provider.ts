// What a segmentation needs of a field. whole/ provides it for one that is held, and tiles/ for one that is not.
import type { MeasuredChannel } from '../features/channels.ts';
import type { Tally } from '../features/tally.ts';
import type { Header } from '../field/header.ts';
import type { Skeleton } from '../field/tree.ts';
import type { Vertices } from '../field/vertices.ts';
import type { OpenGrid } from '../io/read.ts';
import type { SampleRuns } from '../io/writers/runs.ts';
import type { Borders } from '../tree/measure/borders.ts';
import type { Watershed } from '../tree/segment/basins.ts';
import type { AtomTable } from '../tree/segment/labels.ts';
import type { Ranking } from '../tree/simplify/ranking.ts';

/** The samples as they were read, or those that the tree is of. */
export type Tallied = 'source' | 'prepared';

/** Opens what `--measure` names, with the input's crop, downsampling and frame. It may be asked for one name again. */
export type ChannelOpener = (name: string) => Promise<OpenGrid | Pick<OpenGrid, 'readAll'>>;

/** Every sample is labelled once, with its **atom**. Any later region is a union of atoms, and so is a table. */
export interface Atoms {
  /** Each sample's entry in the table. */
  runs(table: AtomTable): SampleRuns;
  /** Tallies an array over the `count` regions that the table makes. */
  tally(array: Tallied, table: AtomTable, count: number, anchors?: Float64Array, withShape?: boolean): Promise<Tally>;
  /** Measures in those what `--measure` names. */
  channel(name: string, table: AtomTable, count: number): Promise<MeasuredChannel>;
  /** On a grid: their surfaces, or the faces and the passes between each two. */
  borders(wanted: 'surfaces' | 'contacts', table: AtomTable, count: number): Promise<Borders>;
  /** Where the field is held whole: each sample's atom. */
  labels?: Int32Array;
}

export interface Provider {
  /** What the tree's vertices stand for, in the prepared field. */
  vertices: Vertices;
  /** That of the samples as read, where preparing them has changed it. */
  sourceHeader?: Header;
  /** At the lowest threshold that is needed. */
  tree: Skeleton;
  ranking(): Ranking;
  /** The samples on each of the tree's arcs. */
  sizes(): Float64Array;
  /** How many samples are missing. */
  missing(): number;
  /** The tree's arcs as atoms. */
  arcs: Atoms;
  /** Each sample's arc, where that needs no table. */
  labels?: SampleRuns;
  /** The basins of these leaves, or of more, as atoms. */
  basins(leaves: Int32Array): Promise<Atoms & Watershed>;
  /** The prepared samples, where volumes can be written. */
  values?: SampleRuns;
  /** Those, with all that a simplified tree lacks made flat. */
  flatten(simplified: Skeleton): Promise<SampleRuns>;
  /** Throws if an output cannot be written under this name. */
  checkVolume(fileName: string): void;
}
