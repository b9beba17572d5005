// The commands, their options and their help.
import { Command, Option } from 'commander';
import { description, version } from '../../package.json';
import { OUTPUT_FORMATS, type OutputKind } from '../export/outputs.ts';
import { SAMPLE_TYPES } from '../field/samples.ts';
import { TREE_KINDS } from '../field/tree.ts';
import { parseCrop, parseDims, parseMissing, parseType } from '../io/options.ts';
import { info } from './info.ts';
import { open, USUAL_PORT } from './open.ts';
import { oneLine } from './terminal.ts';
import { tree } from './tree.ts';
import { argument, parsePersistence, parseProbes, wholeNumber } from './usage.ts';

const INPUT = 'a file, a header whose data lie beside it, or a folder or list of slices';

const OUTPUTS: Record<OutputKind, string> = {
  labels: "every vertex's arc",
  mask: "each branch's leaf arc as 1, 2, ... by falling persistence, and 0 elsewhere",
  arcs: 'the arcs and their measures',
  nodes: 'the nodes, their types and positions',
  branches: 'the surviving branches',
};

const EPILOGUE = `
Examples:
  treeline open scan.nrrd
  treeline info dicom-folder/
  treeline tree scan.nii.gz --kind split --keep 20 --mask bones.nii.gz
  treeline tree foot_256x256x256_uint8.raw --persistence 5% --arcs arcs.csv

"treeline COMMAND --help" lists a command's options.
Exit status: 0 done, 1 bad input or a limit, 2 a wrong call.`;

/** Returns the values as they were typed, which is how the page takes them. */
function addReadingOptions(command: Command): Record<string, string> {
  const typed: Record<string, string> = {};
  const add = (name: string, value: string, help: string, parse: (text: string) => unknown = String): void => {
    command.option(`--${name} <${value}>`, help, parse).on(`option:${name}`, (text) => {
      typed[name] = text;
    });
  };
  command.optionsGroup('Reading:');
  add('array', 'NAME', 'the array to read, in a file that has several');
  add('frame', 'K', 'the time frame to read, from 0', wholeNumber(0));
  add('series', 'ID', 'the DICOM series or data set to read, where there are several');
  add('dims', 'XxYxZ', "a raw file's size, unless its name has it", argument(parseDims));
  add('type', 'T', `a raw file's type, unless its name has it: ${SAMPLE_TYPES.join(', ')}`, argument(parseType));
  add('missing', 'VALUE', 'a value that stands for "no sample", as NaN does', argument(parseMissing));
  add('crop', 'X0:X1,Y0:Y1,Z0:Z1', 'take a part of a grid; each end is left out', argument(parseCrop));
  add('downsample', 'F', 'take every F-th sample along each axis, after cropping', wholeNumber(1));
  return typed;
}

function addOpen(program: Command): void {
  const command = program
    .command('open')
    .description('explore a field in the browser, served to this machine alone')
    .argument('[INPUT...]', INPUT)
    .option('--port <N>', `the port (default: ${USUAL_PORT}, or any that is free)`, wholeNumber(0, 65535))
    .option('--no-browser', 'only print the address');
  const typed = addReadingOptions(command);
  command.action((paths, options) => open(paths, options, typed));
}

function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description("print a field's size, spacing and range")
    .argument('<INPUT...>', INPUT)
    .option('--probe <ID,ID...>', 'print the values at these vertex ids', parseProbes)
    .option('--json', 'print JSON');
  addReadingOptions(command.action(info));
}

function addTree(program: Command): void {
  const command = program
    .command('tree')
    .description("build a field's tree, simplify it, and write the results")
    .argument('<INPUT...>', INPUT)
    .addOption(
      new Option(
        '--kind <KIND>',
        'the leaves of a join tree are minima, of a split tree maxima, of a contour tree both',
      )
        .choices(TREE_KINDS)
        .default('contour'),
    )
    .addOption(
      new Option('--method <METHOD>', 'both give the same result; reduced is the faster')
        .choices(['reduced', 'direct'])
        .default('reduced'),
    )
    .option('--threads <N>', 'how many threads (default: one for each core)', wholeNumber(1))
    .option('--json', 'print the counts, times and memory as JSON')
    .optionsGroup('Simplifying:')
    .option('--persistence <T>', 'prune leaf arcs lower than T, or with T% that share of the range', parsePersistence)
    .addOption(new Option('--keep <K>', 'keep at most K branches').argParser(wholeNumber(1)).conflicts('persistence'))
    .option('--min-size <N>', 'then prune leaf arcs with fewer than N samples', wholeNumber(0))
    .optionsGroup('Writing, in the format of the extension:');
  for (const [output, holds] of Object.entries(OUTPUTS))
    command.option(`--${output} <FILE>`, `${holds} (${OUTPUT_FORMATS[output as OutputKind].join(' ')})`);
  addReadingOptions(command.action(tree));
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
  for (const add of [addOpen, addInfo, addTree]) add(program);
  return program;
}
