import type { ReactElement } from 'react';
import { OUTPUT_FORMATS, type OutputKind } from '../../export/outputs.ts';
import { PROJECT_EXTENSION, printProject } from '../../pipeline/project.ts';
import { save, standaloneSvg, stemOf, type Write } from '../saving.ts';
import { ask } from '../session/client.ts';
import { BY_NUMBER } from '../session/features.ts';
import { useContours } from '../state/contours.ts';
import { views } from '../state/mounted.ts';
import { projectOf } from '../state/record.ts';
import { useView } from '../state/store.ts';
import { TrackExports } from '../time/TrackExports.tsx';
import { CommandLine } from './CommandLine.tsx';
import { FormatChoice, useVolumeFormats } from './VolumeFormats.tsx';

interface Entry {
  title: string;
  hint?: string;
  /** Follows the input's name in the file's. */
  suffix: string;
  formats: readonly string[];
  write?: false | Write;
}

const OUTPUTS: Record<OutputKind, [title: string, hint: string]> = {
  labels: ['Labels', 'every sample’s arc'],
  mask: ['Feature mask', '1, 2, … by persistence'],
  simplified: ['Simplified field', 'pruned features flattened'],
  features: ['Features', 'a row for each'],
  contacts: ['Contacts', 'which features touch, and where'],
  arcs: ['Arcs', 'with their measures'],
  nodes: ['Nodes', 'peaks, pits and saddles'],
  branches: ['Branches', 'the persistence pairs'],
};

export default function ExportList(): ReactElement {
  const work = useView((view) => view.work);
  const hasSelection = useView((view) => view.selected.arcs.size > 0);
  const contours = useContours();
  const { field } = work.dataset;
  const { tiled } = work.analysis;
  const { volume, slices, tree } = views;
  const volumeFormats = useVolumeFormats(work.dataset.format, work.prepared.field);
  const { shown, warnings } = volumeFormats;
  const output = (kind: OutputKind, formats: readonly string[] = OUTPUT_FORMATS[kind]): Entry => ({
    title: OUTPUTS[kind][0],
    hint: OUTPUTS[kind][1],
    suffix: `-${kind}`,
    formats,
    write: ({ work, pruning }, name) => ask(work, (remote) => remote.writeOutput(work.id, pruning, kind, name)),
  });
  const features: Entry = {
    ...output('features'),
    write: ({ work, pruning, marks }, name) =>
      ask(work, (remote) => remote.writeTable(work.id, pruning, BY_NUMBER, marks.names, name)),
  };
  const selection: Entry = {
    title: 'Selection mask',
    hint: hasSelection ? '1 where selected' : 'select something first',
    suffix: '-selection',
    formats: shown,
    write:
      hasSelection &&
      (({ work, pruning, selected, simplified }, name) => {
        const regions = simplified.objects ? { rows: selected.rows.members } : selected.arcs.members;
        return ask(work, (remote) => remote.writeSelection(work.id, pruning, regions, name));
      }),
  };
  const surfaces = contours.flatMap(({ id, surface }): Entry[] => {
    if (!surface) return [];
    const space = field.kind === 'grid' ? field.space : undefined;
    const write: Write = (_, name) => ask(undefined, (remote) => remote.writeContour(surface.contour, name, space));
    return [
      {
        title: `Contour ${id}`,
        suffix: `-contour-${id}`,
        formats: surface.contour.lines.length ? ['.ply'] : ['.stl', '.ply'],
        write,
      },
    ];
  });
  const project: Write = async (view) =>
    new Blob([printProject({ ...projectOf(view), camera: views.volume?.getCamera() })], { type: 'application/json' });
  const groups: Record<string, Entry[]> = {
    Volumes: tiled ? [] : [output('labels', shown), output('mask', shown), selection, output('simplified', shown)],
    Tables: [
      features,
      ...(field.kind === 'grid' && !tiled ? [output('contacts')] : []),
      output('arcs'),
      output('nodes'),
      output('branches'),
    ],
    'Single contours': surfaces,
    Pictures: [
      {
        title: '3D view',
        suffix: '-view',
        formats: ['.png'],
        write: !!volume && (() => (views.volume ?? volume).png()),
      },
      ...(slices
        ? [{ title: 'Slices', suffix: '-slices', formats: ['.png'], write: () => (views.slices ?? slices).png() }]
        : []),
      {
        title: 'Tree',
        suffix: '-tree',
        formats: ['.svg'],
        write: !!tree && (async () => standaloneSvg(views.tree ?? tree)),
      },
    ],
    'To carry on later': [
      { title: 'Project', hint: 'all but the data', suffix: '', formats: [PROJECT_EXTENSION], write: project },
    ],
  };
  const stem = stemOf(field);
  return (
    <div className="exports">
      <TrackExports formats={shown} />
      {Object.entries(groups).map(
        ([heading, entries]) =>
          entries.length > 0 && (
            <div key={heading} className={heading === 'Pictures' ? 'side-by-side' : undefined}>
              <div className="row heading">
                <h2 className="grow">{heading}</h2>
                {heading === 'Volumes' && <FormatChoice {...volumeFormats} />}
              </div>
              {entries.map(({ title, hint, suffix, formats, write }) => (
                <div key={title} className="row">
                  <span className="grow">
                    {title} <span className="muted">{hint}</span>
                  </span>
                  {formats.map((format) => (
                    <button
                      key={format}
                      type="button"
                      aria-label={`${title} as ${format}`}
                      disabled={!write}
                      onClick={() => write && save(`${stem}${suffix}${format}`, write)}
                    >
                      {format}
                    </button>
                  ))}
                </div>
              ))}
              {heading === 'Volumes' &&
                warnings.map((warning) => (
                  <p key={warning} className="warning">
                    {warning}
                  </p>
                ))}
            </div>
          ),
      )}
      {tiled && <p className="muted">A mask of full size is too large for the page. This command writes it.</p>}
      <CommandLine
        project={stem + PROJECT_EXTENSION}
        outputs={{ mask: `${stem}-mask${shown[0]}`, features: `${stem}-features.csv` }}
      />
    </div>
  );
}
