import type { Fields, Layout, Shape, Size } from '../../core/layout/index.js';
import { cComment, type Constants, type Macros } from './c-text.js';

const countOf = (size: Size): number => (typeof size === 'number' ? size : NaN);

/** NaN if it varies. */
function bitsOf(shape: Shape): number {
  switch (shape.kind) {
    case 'integer':
      return 'bits' in shape ? Number(shape.bits) : 8 * shape.sizeBytes;
    case 'float':
      return shape.calibration ? bitsOf(shape.calibration.raw) : 8 * shape.sizeBytes;
    case 'time':
      return 8 * shape.sizeBytes;
    case 'boolean':
    case 'enumeration':
    case 'duration':
      return bitsOf(shape.raw);
    case 'text':
    case 'bytes':
      return 8 * countOf(shape.size);
    case 'list':
      return countOf(shape.size) * bitsOf(shape.item);
    case 'prefixed':
      return 8 * shape.prefix.length + bitsOf(shape.inner);
    case 'record':
      return bitsOfAll(shape.fields);
    default:
      return NaN;
  }
}

const bitsOfAll = (fields: Fields): number =>
  Object.values(fields).reduce((sum, field) => sum + bitsOf(field), 0);

const wholeBytes = (bits: number): number | undefined => (bits % 8 === 0 ? bits / 8 : undefined);

/** Nothing if it varies. */
export const bytesOfAll = (fields: Fields): number | undefined => wholeBytes(bitsOfAll(fields));

function describeSize(size: Size): string {
  if (typeof size === 'number') return String(size);
  return size === 'rest' ? 'all that is left' : `a count (${typeOf(size)}), then so many`;
}

/** As it travels, such as `i16` or `u32, little-endian`. */
export function typeOf(shape: Shape): string {
  switch (shape.kind) {
    case 'integer':
    case 'float': {
      if (shape.kind === 'float' && shape.calibration) return typeOf(shape.calibration.raw);
      const letter = shape.kind === 'float' ? 'f' : shape.signed ? 'i' : 'u';
      return `${letter}${bitsOf(shape)}${shape.littleEndian ? ', little-endian' : ''}`;
    }
    case 'boolean':
    case 'enumeration':
    case 'duration':
      return `${shape.kind} in ${typeOf(shape.raw)}`;
    case 'text':
    case 'bytes':
      return `${shape.kind}: ${describeSize(shape.size)}`;
    case 'list':
      return `list: ${describeSize(shape.size)}`;
    default:
      return shape.kind;
  }
}

export function sizeOf(shape: Shape): Constants {
  const bits = bitsOf(shape);
  return { BYTES: wholeBytes(bits), BITS: bits % 8 > 0 ? bits : undefined };
}

/** What turns its number into a value. */
export function scaleOf(shape: Shape): Constants {
  if (shape.kind === 'duration') return { TICK_US: shape.tick };
  if (shape.kind !== 'float' || !shape.calibration) return {};
  const { countsPerUnit, offset, noReading } = shape.calibration;
  return {
    COUNTS_PER_UNIT: countsPerUnit,
    OFFSET: offset,
    NO_READING: noReading === 'none' ? undefined : noReading,
  };
}

/** Its labels, or its own fields. Their places count from its start. */
export function defineInside(macros: Macros, stem: string, shape: Shape): void {
  if (shape.kind === 'enumeration')
    for (const [label, code] of shape.labels) macros.define(`${stem}_IS`, label, { '': code });
  else if (shape.kind === 'record') defineFields(macros, stem, shape.fields);
  else if (shape.kind === 'list') defineField(macros, stem, ['item', shape.item], {});
  else if (shape.kind === 'prefixed')
    defineField(macros, stem, ['value', shape.inner], { AT: shape.prefix.length });
  else if (shape.kind === 'variant')
    for (const [label, fields] of shape.cases) defineField(macros, stem, [label, fields], {});
}

export function defineField(
  macros: Macros,
  parent: string,
  [name, layout]: readonly [string, Layout],
  place: Constants,
): void {
  const { unit, about } = layout;
  const notes = [typeOf(layout), unit, about].filter((each) => each !== undefined);
  macros.lines.push(cComment(`${name}: ${notes.join('; ')}`));
  const stem = macros.define(parent, name, { ...place, ...sizeOf(layout), ...scaleOf(layout) });
  defineInside(macros, stem, layout);
}

/** Each field with its place. Behind one whose size varies, none has a place. */
export function placesOf(fields: Fields): [name: string, layout: Layout, place: Constants][] {
  let end = 0;
  return Object.entries(fields).map(([name, layout]) => {
    const bit = end;
    end += bitsOf(layout);
    const isPacked = bit % 8 > 0 || end % 8 > 0;
    const place = { AT: Math.floor(bit / 8), FIRST_BIT: isPacked ? bit % 8 : undefined };
    return [name, layout, Number.isNaN(bit) ? {} : place];
  });
}

export function defineFields(macros: Macros, parent: string, fields: Fields): void {
  for (const [name, layout, place] of placesOf(fields))
    defineField(macros, parent, [name, layout], place);
}
