// NeXus: an NXdata group names its signal and the arrays along its axes, and `default` leads to the main group.
import { readVariables } from '../readers/variables/read.ts';
import { readNumbers } from '../readers/variables/values.ts';
import { type Attributes, type Listed, listedNumbers, numbersOf, textOf } from '../readers/variables/variable.ts';
import { type Container, type ContainerConvention, parentOf, withDimensions } from './container.ts';

/** Groups may name one another in a circle. */
const LONGEST_CHAIN = 16;

const within = (group: string, name: string): string =>
  group && !name.startsWith('/') ? `${group}/${name}` : name.replace(/^\//, '');

const isData = ({ attributesOf }: Container, group: string): boolean =>
  textOf(attributesOf(group), 'NX_class') === 'NXdata';

function defaultGroup({ attributesOf }: Container): string {
  let group = '';
  for (let step = 0; step < LONGEST_CHAIN; step++) {
    const next = textOf(attributesOf(group), 'default');
    if (!next) break;
    group = within(group, next);
  }
  return group;
}

/** Before 2014 the array itself said that it was the signal. */
function signalOf({ listed, find, attributesOf }: Container, group: string): Listed | undefined {
  const name = textOf(attributesOf(group), 'signal');
  if (name) return find(within(group, name));
  return listed.find(
    (each) => parentOf(each.name) === group && Number(numbersOf(each.attributes(), 'signal')[0]) === 1,
  );
}

const axisNames = ({ axes }: Attributes): string[] =>
  [axes].flat().flatMap((names) => (typeof names === 'string' ? names.split(/[:,]/).map((name) => name.trim()) : []));

/** An axis with one more number than its size holds the edges of bins. */
async function centred(coordinate: Listed | undefined, size: number): Promise<Listed | undefined> {
  const edges = coordinate?.shape.join() === `${size + 1}` ? await readNumbers(coordinate) : undefined;
  if (!coordinate || !edges) return coordinate;
  const centres = edges.slice(1).map((edge, i) => (edge + edges[i]) / 2);
  return listedNumbers(coordinate.name, centres, { units: coordinate.attributes().units });
}

export const readNexus: ContainerConvention = async (container, context) => {
  const { file, find, attributesOf } = container;
  const groups = new Set([defaultGroup(container), ...container.listed.map(({ name }) => parentOf(name))]);
  const data = [...groups].flatMap((group) => {
    const signal = isData(container, group) ? signalOf(container, group) : undefined;
    return signal ? { group, signal } : [];
  });
  if (data.length === 0) return undefined;
  const signals = new Map(data.map(({ group, signal }) => [group, signal]));

  /** Errors and further signals lie along the same axes. */
  function placed(listed: Listed): Listed {
    const group = parentOf(listed.name);
    const signal = signals.get(group);
    if (signal?.shape.join() !== listed.shape.join()) return listed;
    const names = [attributesOf(group), signal.attributes()]
      .map(axisNames)
      .find(({ length }) => length === listed.shape.length);
    if (!names) return listed;
    const dimension = async (name: string, axis: number) =>
      name === '.' ? {} : { name, coordinate: await centred(find(within(group, name)), listed.shape[axis]) };
    return withDimensions(listed, () => Promise.all(names.map(dimension)));
  }
  const all = new Map([...container.listed, ...signals.values()].map((each) => [each.name, each]));
  const main = data.find(({ signal }) => signal.isNumeric)?.signal.name;
  const parsed = await readVariables(file, [...all.values()].map(placed), context, { main });
  return { ...parsed, format: 'NeXus' };
};
