// The commands, their options and their help.
import { Command, Option } from 'commander';
import { description, version } from '../../package.json';
import { OUTPUT_FORMATS, OUTPUT_HELP, type OutputKind } from '../export/outputs.ts';
import { wholeNumber } from '../pipeline/options/option.ts';
import { optionsOf, type Step } from '../pipeline/settings.ts';
import { addSeriesOptions } from './series-options.ts';
import type { Stage } from './stages.ts';
import { oneLine } from './terminal.ts';
import { tree } from './tree.ts';
import { argument, parseProbes, parseRange, USUAL_PORT } from './usage.ts';

const INPUT = 'a file, a header whose data lie beside it, or a folder or list of slices';

const RANGE = 'A:B for the blocks from A up to B, or I/N for part I of N, both from 0 (default: all)';

const EPILOGUE = `
Examples:
  treeline open scan.nrrd
  treeline info dicom-folder/
  treeline tree scan.nii.gz --kind split --keep 20 --mask bones.nii.gz
  treeline tree cells.tif --kind split --smooth 1 --floor 40 --persistence 6 --regions basins --features cells.csv
  treeline tree foot_256x256x256_uint8.raw --persistence 5% --arcs arcs.csv

"treeline COMMAND --help" lists a command's options.
Exit status: 0 done, 1 bad input or a limit, 2 a wrong call.`;

const HEADINGS: Record<Step, string> = {
  read: 'Reading:',
  prepare: 'Preparing, in this order:',
  build: 'Building:',
  simplify: 'Simplifying:',
  measure: 'Measuring and choosing:',
  series: 'Series:',
};

/** Adds the options of these steps, or of all. Returns them as they were typed, which is how the page takes them. */
function addSettings(command: Command, ...steps: Step[]): Record<string, string> {
  const typed: Record<string, string> = {};
  for (const { flag, argument: value, help, parse, usual, step, repeats } of optionsOf(...steps)) {
    const option = value
      ? new Option(`--${flag} <${value}>`, usual ? `${help} (default: ${usual})` : help).argParser<unknown>(
          repeats
            ? (text, earlier = []) => [...(earlier as unknown[]), ...(argument(parse)(text) as unknown[])]
            : argument(parse),
        )
      : new Option(`--${flag}`, help);
    if (flag === 'keep') option.conflicts('persistence');
    command.addOption(option.helpGroup(HEADINGS[step])).on(`option:${flag}`, (text) => {
      typed[flag] = repeats && flag in typed ? `${typed[flag]}\n${text}` : (text ?? 'true');
    });
  }
  return typed;
}

function addOpen(program: Command): void {
  const command = program
    .command('open')
    .description('explore a field in the browser, served to this machine alone')
    .argument('[INPUT...]', INPUT)
    .option('--port <N>', `the port (default: ${USUAL_PORT}, or any that is free)`, argument(wholeNumber(0, 65535)))
    .option('--no-browser', 'only print the address');
  const typed = addSettings(command);
  command.action(async (paths, options) => (await import('./open.ts')).open(paths, options, typed));
}

function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description("print a field's size, spacing and range")
    .argument('<INPUT...>', INPUT)
    .option('--probe <ID,ID...>', 'print the values at these vertex ids', parseProbes)
    .option('--json', 'print JSON');
  command.action(async (paths, options) => (await import('./info.ts')).info(paths, options));
  addSettings(command, 'read', 'prepare');
}

function addTree(program: Command): void {
  const command = program
    .command('tree')
    .description("build a field's tree, simplify it, and write the results")
    .argument('<INPUT...>', INPUT)
    .option('--json', 'print the counts, times and memory as JSON')
    .option('--work <DIR>', 'keep the scratch files of blocks here, so that a stopped job can go on')
    .option(
      '--project <FILE>',
      'take the settings, names and edits that the page has saved; options that are given win',
    );
  addJob(command).action(async (paths, options) =>
    tree(paths, options.project ? await (await import('./project.ts')).withProject(options.project, options) : options),
  );
}

function addJob(command: Command): Command {
  addSettings(command);
  command.optionsGroup('Writing, in the format of the extension:');
  for (const [output, holds] of Object.entries(OUTPUT_HELP))
    command.option(`--${output} <FILE>`, `${holds} (${OUTPUT_FORMATS[output as OutputKind].join(' ')})`);
  return addSeriesOptions(command);
}

const STAGES: Record<Stage, string> = {
  build: 'build the trees of a range of blocks, and merge those that it can',
  merge: 'merge what is left into the tree of the whole field',
  label: 'label and measure the samples of a range of blocks',
  write: 'write the chunks of the Zarr outputs that begin in a range of blocks',
  finish: 'write the other outputs, and give all their final names',
};

function addBlocks(program: Command): void {
  const blocks = program
    .command('blocks')
    .description('run a job of "tree" stage by stage, as on a cluster; each stage can be repeated');
  const work = ['--work <DIR>', 'the folder through which the stages talk'] as const;
  const first = blocks
    .command('plan')
    .description('take the input, the options and the outputs of "tree", and cut the field into blocks')
    .argument('<INPUT...>', INPUT)
    .requiredOption(...work)
    .option('--json', 'print the blocks as JSON');
  addJob(first).action(async (paths, options) => (await import('./stages.ts')).planStage(paths, options));
  for (const [stage, description] of Object.entries(STAGES)) {
    const command = blocks.command(stage).description(description);
    if (description.includes('range')) command.argument('[RANGE]', RANGE, argument(parseRange));
    command
      .requiredOption(...work)
      .option('--threads <N>', 'how many threads (default: as planned)', argument(wholeNumber(1, 256)))
      .action(async () =>
        (await import('./stages.ts')).runStage(stage as Stage, command.opts(), command.processedArgs[0]),
      );
  }
}

/** The last would else win in silence. */
function refuseRepeats(command: Command): void {
  const repeatable = ['probe', ...optionsOf().flatMap(({ flag, repeats }) => (repeats ? flag : []))];
  for (const option of command.options.filter((each) => !repeatable.includes(each.name()))) {
    let count = 0;
    command.on(`option:${option.name()}`, () => {
      if (++count > 1) command.error(`error: option '${option.long}' is given more than once. Give it once.`);
    });
  }
  command.commands.forEach(refuseRepeats);
}

export function createProgram(): Command {
  const program = new Command('treeline')
    .description(`${description}.`)
    .version(version)
    .addHelpText('after', EPILOGUE)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) => write(`${oneLine(text.replace(/^error/, 'treeline'))} (See --help.)\n`),
    });
  for (const add of [addOpen, addInfo, addTree, addBlocks]) add(program);
  refuseRepeats(program);
  return program;
}
