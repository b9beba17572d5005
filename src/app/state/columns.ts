/** How the table's columns are looked at. None of it changes a result. */
import { create } from 'zustand';

interface ColumnChoices {
  /** Whether a heading is in the table, by its first key. One that is not listed is there if it is usual. */
  shown: Readonly<Record<string, boolean>>;
  /** The key of the column that colours the features. */
  colourBy?: string;
  /** The keys across and up, while the diagram plots two columns. */
  plotted?: readonly [string, string];
}

export const useColumns = create<ColumnChoices>(() => ({ shown: {} }));
