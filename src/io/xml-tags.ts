// The parts of XML that more than one format needs.

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

const resolveEntities = (text: string): string =>
  text.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi, (whole, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES.get(name) ?? whole),
  );

/** The attributes within a tag, by their names in lower case. */
export function attributesIn(tag: string): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, name, double, single] of tag.matchAll(/(?<![\w:.-])([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g))
    attributes.set(name.toLowerCase(), resolveEntities(double ?? single));
  return attributes;
}

/** The elements of these names, in order and without their nesting, each with the text that follows its tag. */
export function* flatTags(
  xml: string,
  names: string[],
): Generator<{ tag: string; attributes: Map<string, string>; content: string }> {
  for (const [, tag, rest] of xml.matchAll(new RegExp(`<(?:\\w+:)?(${names.join('|')})(?=[\\s/>])([^<]*)`, 'g'))) {
    const end = rest.lastIndexOf('>');
    yield { tag, attributes: attributesIn(rest.slice(0, end)), content: resolveEntities(rest.slice(end + 1).trim()) };
  }
}
