// Loaded into a measured process, it prints the peak resident kilobytes at its end.
const { existsSync, readFileSync } = require('node:fs');

// Linux's maxRSS begins at that of the parent process, and VmHWM does not.
const STATUS = '/proc/self/status';
process.on('exit', () => {
  const own = existsSync(STATUS) ? readFileSync(STATUS, 'utf8').match(/VmHWM:\s*(\d+)/)?.[1] : undefined;
  console.error(own ?? String(process.resourceUsage().maxRSS));
});
