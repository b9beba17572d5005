// The new process that in-node.ts starts for each measurement.
import { measure } from './measure.ts';
import { loadVolume } from './volumes.ts';

const [volume, setting] = process.argv.slice(2);
console.log(JSON.stringify(await measure(await loadVolume(volume), JSON.parse(setting))));
