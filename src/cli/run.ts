// Runs the command line, and turns whatever goes wrong into one line and an exit status.
import { CommanderError } from 'commander';
import { InputError } from '../field/errors.ts';
import { systemCause } from './files.ts';
import { createProgram } from './program.ts';
import { oneLine, showProgress } from './terminal.ts';
import { UsageError } from './usage.ts';

const [BAD_INPUT, WRONG_CALL] = [1, 2];

function fail(error: unknown): never {
  showProgress();
  // Commander has already printed its help or its complaint.
  if (error instanceof CommanderError) process.exit(error.exitCode && WRONG_CALL);
  const { message = String(error) } = Object(error) as Partial<Error>;
  const expected = error instanceof InputError || error instanceof UsageError;
  console.error(oneLine(`treeline: ${expected ? message : `unexpected failure: ${message}. Please report it.`}`));
  process.exit(error instanceof UsageError ? WRONG_CALL : BAD_INPUT);
}

/** Once all has been printed. Node would otherwise wait for the optimising of code that has done its work. */
function leave(): void {
  process.stderr.write('', () => process.stdout.write('', () => setImmediate(() => process.exit())));
}

export function runProgram(): void {
  // A reader such as `head` may leave early, which is no reason to leave the outputs unwritten.
  for (const name of ['stdout', 'stderr'] as const)
    process[name].on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'EPIPE') return;
      fail(new InputError(name, `it cannot be written (${systemCause(error)})`, 'Send it somewhere that has room'));
    });
  process.on('uncaughtException', fail);

  createProgram()
    .hook('postAction', (_, command) => void (command.name() === 'open' || leave()))
    .parseAsync()
    .catch(fail);
}
