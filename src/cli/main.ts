import { startThreadsFor } from './spare.ts';

startThreadsFor(process.argv.slice(2));

import('./run.ts').then(({ runProgram }) => runProgram());
