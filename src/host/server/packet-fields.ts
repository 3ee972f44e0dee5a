import { caseOf, type Layout, present, type Siblings, Writer } from '../../core/layout/index.js';
import type { Packet } from '../../ground/protocol.js';
import type { PacketField } from './api.js';

/** Each innermost field of a packet's data, with the bytes that it lies in. */
export function fieldsOf({ dataOffset, layout: root, values, meaning }: Packet): PacketField[] {
  const fields: PacketField[] = [];
  let offset = dataOffset;

  function add(name: string, layout: Layout, value: unknown, siblings?: Siblings): void {
    // Writing gives the size even of a field that takes "the rest", which reading would overrun.
    const writer = new Writer(64);
    layout.write(writer, value, siblings);
    const size = writer.length;
    const shown = meaning.blanks?.has(name) ? String(NaN) : present(layout, value, siblings);
    fields.push({ name, value: shown, unit: layout.unit, offset, size });
    offset += size;
  }

  function walk(name: string, layout: Layout, value: unknown, siblings?: Siblings): void {
    if (layout.kind === 'record') {
      const record = value as Siblings;
      for (const [key, field] of Object.entries(layout.fields))
        walk(name === '' ? key : `${name}.${key}`, field, record[key], record);
    } else if (layout.kind === 'list') {
      const items = value as readonly unknown[];
      if (typeof layout.size === 'object') add(`${name}.length`, layout.size, items.length);
      items.forEach((item, index) => walk(`${name}[${index}]`, layout.item, item, siblings));
    } else if (layout.kind === 'variant') {
      walk(name, caseOf(layout.cases, layout.tag, (value as Siblings)[layout.tag]), value);
    } else if (layout.kind === 'deduced') {
      walk(
        name,
        caseOf(layout.cases, layout.from, siblings?.[layout.from], layout.otherwise),
        value,
        siblings,
      );
    } else add(name, layout, value, siblings);
  }

  walk('', root, values);
  return fields;
}
