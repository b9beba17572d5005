#!/usr/bin/env node
// What `treeline` runs. The command itself is a folder of CommonJS scripts, since only those can be loaded as compiled code.
import { loadScript } from './scripts.ts';

const { fileURLToPath } = process.getBuiltinModule('node:url');

loadScript(fileURLToPath(new URL(/* @vite-ignore */ '../command/main.cjs', import.meta.url)));
