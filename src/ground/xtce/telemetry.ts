import type { Fields, Layout } from '../../core/layout/index.js';
import { sumOf } from '../../core/statistics.js';
import type { Parameter } from '../../protocol/dictionary.js';
import { DataTypes, dynamicValue, fixedValue } from './data-types.js';
import { type Element, element, Names, setOf, wrap } from './element.js';
import { fixedSizeOf, holdsChoice, isDescribable } from './measure.js';
import { constantSlot, joinNames, type Slot, slotsOf } from './slots.js';

/** A parameter, and what it must be: a number is compared with its raw value. */
export type Condition = readonly [parameter: string, value: unknown];

export interface Entry {
  readonly tag: string;
  readonly reference: Element['attributes'];
  /** In bits from the start of the packet. Without it, an entry follows the one before. */
  readonly at?: number;
  readonly repeat?: Element;
  readonly when?: readonly Condition[];
}

interface Container {
  readonly name: string;
  readonly about?: string;
  readonly entries: readonly Entry[];
  readonly base?: { readonly name: string; readonly when: readonly Condition[] };
}

/** How a protocol tells the size of a message's fields: a parameter's value, plus a constant. */
interface DataSize {
  readonly parameter: string;
  readonly plusBytes: number;
}

interface Scope {
  /** The parameters that hold the fields of the enclosing record. */
  readonly siblings: ReadonlyMap<string, string>;
  /** True where a value of a dictionary parameter's layout is a sample of that parameter. */
  readonly holdsSamples: boolean;
}

export const parameterEntry = (parameterRef: string): Entry => ({
  tag: 'ParameterRefEntry',
  reference: { parameterRef },
});

function criteria(tag: string, conditions: readonly Condition[] = []): Element | undefined {
  const comparisons = conditions.map(([parameterRef, value]) =>
    element('Comparison', {
      parameterRef,
      value: String(value),
      useCalibratedValue: typeof value !== 'number',
    }),
  );
  const list = setOf('ComparisonList', comparisons);
  return list && wrap(tag, list);
}

function entryElement({ tag, reference, at, repeat, when }: Entry): Element {
  const start = { referenceLocation: 'containerStart' };
  return element(
    tag,
    reference,
    at === undefined ? undefined : element('LocationInContainerInBits', start, fixedValue(at)),
    repeat && wrap('RepeatEntry', wrap('Count', repeat)),
    criteria('IncludeCondition', when),
  );
}

/** The parameters and containers of one space system. It knows layouts, and no protocol. */
export class XtceTelemetry {
  readonly types = new DataTypes('Parameter');
  readonly names = new Names();
  private readonly containerNames = new Names();
  private readonly parameters: Element[] = [];
  private readonly containers: Element[] = [];
  private readonly sampled = new Map<Layout, Entry>();

  /** The dictionary's parameters come first, so that they keep their names. */
  constructor(dictionary: Iterable<Parameter> = []) {
    for (const { name, type, about, limits } of dictionary) {
      const slot = { name: this.names.claim(name), type: this.types.scalar(type, limits), about };
      this.sampled.set(type, this.declare(slot));
    }
  }

  /** Declares a header's unsigned field, and gives its name. */
  bits(wanted: string, sizeInBits: number, about?: string): string {
    const name = this.names.claim(wanted);
    this.declare({ name, type: this.types.bits(sizeInBits), about });
    return name;
  }

  /** Gives the container's name. */
  container({ name: wanted, about, entries, base }: Container): string {
    const name = this.containerNames.claim(wanted);
    this.containers.push(
      element(
        'SequenceContainer',
        { name, shortDescription: about },
        { ...wrap('EntryList'), children: entries.map(entryElement) },
        base &&
          element(
            'BaseContainer',
            { containerRef: base.name },
            criteria('RestrictionCriteria', base.when),
          ),
      ),
    );
    return name;
  }

  /**
   * Declares the fields of a message. If XTCE cannot describe them all, it gets those at fixed
   * places, and the bytes from there to the end as one parameter. Only then is `size` needed.
   */
  message(
    name: string,
    fields: Fields,
    size?: DataSize,
    options = { holdsSamples: false },
  ): Entry[] {
    const all = Object.entries(fields);
    if (all.every(([, layout]) => isDescribable(layout))) return this.record(name, all, options);
    if (!size)
      throw new RangeError(`${name} has fields that XTCE cannot describe, so it needs a size`);
    const cut = all.findIndex(([, layout]) => Number.isNaN(fixedSizeOf(layout)));
    const [known, unread] = [all.slice(0, cut), all.slice(cut).map(([field]) => field)];
    const knownBytes = sumOf(known, ([, layout]) => fixedSizeOf(layout));
    const bits = dynamicValue('Parameter', size.parameter, 8, 8 * (size.plusBytes - knownBytes));
    const entries = this.record(name, known, options);
    const rest = this.declare({
      name: this.names.claim(joinNames(name, unread.join('_'))),
      type: this.types.binary(bits),
      about: `The bytes of ${unread.join(', ')}`,
    });
    return [...entries, rest];
  }

  toElement(): Element {
    return wrap(
      'TelemetryMetaData',
      this.types.toElement(),
      setOf('ParameterSet', this.parameters),
      setOf('ContainerSet', this.containers),
    );
  }

  private declare({ name, type, about, isArray }: Slot): Entry {
    this.parameters.push(
      element('Parameter', { name, parameterTypeRef: type, shortDescription: about }),
    );
    return { ...parameterEntry(name), ...(isArray === true && { tag: 'ArrayParameterRefEntry' }) };
  }

  private record(
    name: string,
    fields: readonly (readonly [string, Layout])[],
    { holdsSamples }: Pick<Scope, 'holdsSamples'>,
    siblings = new Map<string, string>(),
  ): Entry[] {
    return fields.flatMap(([field, layout]) => {
      const entries = this.entriesOf(layout, joinNames(name, field), { siblings, holdsSamples });
      siblings.set(field, String(entries.at(-1)?.reference.parameterRef));
      return entries;
    });
  }

  private entriesOf(layout: Layout, name: string, scope: Scope): Entry[] {
    const sample = scope.holdsSamples ? this.sampled.get(layout) : undefined;
    if (sample) return [sample];
    const only = (condition: Condition, entries: readonly Entry[]): Entry[] =>
      entries.map((entry) => ({ ...entry, when: [condition, ...(entry.when ?? [])] }));

    if (layout.kind === 'record') return this.record(name, Object.entries(layout.fields), scope);
    if (layout.kind === 'prefixed') {
      const prefix = this.declare(constantSlot(layout.prefix, name, this));
      return [prefix, ...this.entriesOf(layout.inner, name, scope)];
    }
    if (layout.kind === 'deduced') {
      const from = scope.siblings.get(layout.from) ?? layout.from;
      return [...layout.cases].flatMap(([key, chosen]) =>
        only([from, key], this.entriesOf(chosen, joinNames(name, String(key)), scope)),
      );
    }
    if (layout.kind === 'variant') {
      const siblings = new Map<string, string>();
      const tag = this.record(name, [[layout.tag, layout.tagLayout]], scope, siblings);
      const cases = [...layout.cases].flatMap(([label, { fields }]) =>
        only(
          [siblings.get(layout.tag) ?? layout.tag, label],
          this.record(joinNames(name, label), Object.entries(fields).slice(1), scope, siblings),
        ),
      );
      return [...tag, ...cases];
    }
    if (layout.kind === 'list' && holdsChoice(layout)) return this.repeated(layout, name, scope);
    return slotsOf(layout, name, this).map((slot) => this.declare(slot));
  }

  /** An array's items are all alike, so items that differ are a container that is repeated. */
  private repeated(list: Extract<Layout, { kind: 'list' }>, name: string, scope: Scope): Entry[] {
    const { size, item } = list;
    const counts = typeof size === 'object' ? slotsOf(size, `${name}Count`, this) : [];
    const repeat = counts[0] ? dynamicValue('Parameter', counts[0].name) : fixedValue(Number(size));
    const containerRef = this.container({
      name: joinNames(name, 'item'),
      entries: this.entriesOf(item, name, scope),
    });
    return [
      ...counts.map((count) => this.declare(count)),
      { tag: 'ContainerRefEntry', reference: { containerRef }, repeat },
    ];
  }
}
