import { isMap, isScalar, LineCounter, parseDocument, type ParsedNode } from 'yaml';
import { InputError, lookUp, quote, within } from '../core/errors.js';
import { plainText } from '../core/text.js';

const LONGEST_VALUE = 2000;
/** The parser recurses, and is slow to give up. Our files need a few levels. */
const DEEP_NESTING = /(?:[[{][^\]}[{]*){20}|(?:[-?:]\s+){20}/;

/** The file and line of a node, for messages. */
export type PlaceOf = (node: ParsedNode | null) => string;

/** The `key: value` lines of one level. Whatever is wrong with one is told with its line. */
export class Entries<Key extends string> {
  private readonly nodes = new Map<Key, ParsedNode | null>();

  constructor(
    private readonly map: ParsedNode | null,
    keys: readonly Key[],
    private readonly placeOf: PlaceOf,
    /** What a key stands for. */
    what = 'key',
  ) {
    if (!isMap(map))
      throw new InputError(`${placeOf(map)}: expected lines such as "${keys[0] ?? 'name'}: …"`);
    const known = new Map(keys.map((key) => [key, key]));
    for (const { key, value } of map.items) {
      within(placeOf(key), () => {
        const name = lookUp(what, plainText(textOf(key)), known);
        if (this.nodes.has(name)) throw new InputError(`"${name}" is given twice`);
        this.nodes.set(name, value);
      });
    }
  }

  /** Nothing if the key is missing, or has no value. */
  node(key: Key): ParsedNode | undefined {
    const node = this.nodes.get(key) ?? undefined;
    return isScalar(node) && node.value === '' ? undefined : node;
  }

  optional<Value>(key: Key, parse: (text: string) => Value): Value | undefined {
    const node = this.node(key);
    return node && within(`${this.placeOf(node)}: ${key}`, () => parse(textOf(node)));
  }

  required<Value>(key: Key, parse: (text: string) => Value): Value {
    const value = this.optional(key, parse);
    if (value === undefined) throw new InputError(`${this.placeOf(this.map)}: "${key}" is missing`);
    return value;
  }
}

export function textOf(node: ParsedNode | null): string {
  if (!isScalar(node)) throw new InputError('it must be a single value, written out');
  const text = String(node.value).trim();
  if (text.length > LONGEST_VALUE) throw new InputError(`it is over ${LONGEST_VALUE} characters`);
  return text;
}

interface YamlFormat {
  /** Such as "scenario". */
  readonly what: string;
  readonly version: number;
  /** Where later versions are read too. */
  readonly newest?: number;
}

/** Before all else, since a newer format may have other keys. */
function checkVersion(root: ParsedNode | null, placeOf: PlaceOf, format: YamlFormat): number {
  const { version: oldest, newest = oldest } = format;
  const isVersion = (key: ParsedNode): boolean =>
    isScalar(key) && /^version$/i.test(plainText(String(key.value)));
  const node = isMap(root) ? root.items.find(({ key }) => isVersion(key))?.value : undefined;
  return within(placeOf(node ?? root), () => {
    if (!node) throw new InputError(`it is no ${format.what}: "version: ${oldest}" is missing`);
    const version = Number(plainText(textOf(node)));
    if (version > newest)
      throw new InputError(`it is for a newer Flatsat; this one reads version ${newest}`);
    if (Number.isInteger(version) && version >= oldest) return version;
    throw new InputError(`${quote(textOf(node))} is no version`);
  });
}

/** Parses a file that people write, and checks its `version`. */
export function readYaml(
  text: string,
  source: string,
  format: YamlFormat,
): { root: ParsedNode | null; placeOf: PlaceOf; version: number } {
  if (DEEP_NESTING.test(text)) throw new InputError(`${source}: it is nested too deeply`);
  const lineCounter = new LineCounter();
  const placeAt = (offset = 0): string =>
    `${source}, line ${Math.max(1, lineCounter.linePos(offset).line)}`;
  const placeOf: PlaceOf = (node) => placeAt(node?.range[0]);
  const { contents, errors } = parseDocument(text.replace(/\r\n?/g, '\n').replace(/\xa0/g, ' '), {
    // Every value stays text, so that YAML's guesses at numbers and truths change nothing.
    schema: 'failsafe',
    uniqueKeys: false,
    prettyErrors: false,
    lineCounter,
  });
  const [error] = errors;
  if (error) throw new InputError(`${placeAt(error.pos[0])}: it is no YAML: ${error.message}`);
  return { root: contents, placeOf, version: checkVersion(contents, placeOf, format) };
}
