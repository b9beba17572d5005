import { damaged } from '../../reader.ts';

export const SURPLUS_NOTE = 'The file goes on after all that its header counts; the rest was left out.';

export function checkCount(file: string, count: number, what: string): number {
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw damaged(file, `it gives the impossible count ${count} for ${what}`);
}
