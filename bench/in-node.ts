import { execFileSync } from 'node:child_process';
import type { Measurement, Setting } from './measure.ts';

export function measureInNode(volume: string, setting: Setting): Measurement {
  const call = ['--import', 'tsx', 'bench/child.ts', volume, JSON.stringify(setting)];
  return JSON.parse(execFileSync(process.execPath, call, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }));
}
