#!/usr/bin/env node
import { coreCount, startSpareThreads } from '../workers/platform.ts';

/** More would only hold up the loading. */
const MOST_SPARE = 8;

const words = process.argv.slice(2);
if (words[0] === 'tree') {
  const asked = /(?:^| )--threads[ =](\d+)/.exec(words.join(' '))?.[1];
  try {
    startSpareThreads(Math.min(asked ? Number(asked) : coreCount(), MOST_SPARE));
  } catch {
    // The engine tries again, and says why it cannot.
  }
}

// Not awaited: what loads on demand may import this file's chunk, and would wait for it for ever.
import('./run.ts').then(({ runProgram }) => runProgram());
