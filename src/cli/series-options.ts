import type { Command } from 'commander';

/** Those beside the settings: they say what is run and written, and shape no field's result. */
export function addSeriesOptions(command: Command): Command {
  return command
    .option('--summary <FILE>', 'a row for each field of a series: its floor, its features, or its error (.csv .json)')
    .option('--tracks <FILE>', 'a row for each track (.csv .json)')
    .optionsGroup('Series:')
    .option(
      '--each',
      "run the job on each input, or each data set in a folder; {name} and {frame} in an output's name make a file for each",
    );
}
