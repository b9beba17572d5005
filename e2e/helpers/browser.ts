import { resolve } from 'node:path';
import type { LaunchOptions } from '@playwright/test';
import { findChromium } from '../../scripts/browser.ts';

/** The built page under test. */
export const APP_FOLDER = resolve(process.env.TREELINE_APP ?? 'dist/app');

export function launchOptions(...args: string[]): LaunchOptions {
  // The flag gives WebGL on a machine with no GPU.
  return { executablePath: findChromium(), args: ['--enable-unsafe-swiftshader', '--disable-quic', ...args] };
}
