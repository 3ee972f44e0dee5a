import { foldName, InputError, lookUp, matchName } from '../../core/errors.js';
import {
  bool,
  coerce,
  enumeration,
  f64,
  type FloatLayout,
  type Layout,
  noted,
  type Scalar,
  text as textLayout,
  toRaw,
  u8,
} from '../../core/layout/index.js';
import type { Truth } from '../../sim/world.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import { compare, type Operator, parseComparison } from '../../ground/sheets/comparison.js';

const HEALTH = enumeration(u8, { ok: 0, off: 1, faulty: 2 });

/** A comparison, as an FMEA's `expect` and `at` hold them. */
export interface Condition {
  /** A parameter as its node has it, a fact of the simulator, or the health of a part. */
  readonly of: 'parameter' | 'truth' | 'health';
  readonly name: string;
  readonly operator: Operator;
  readonly operand: Scalar;
}

interface Subject extends Pick<Condition, 'of' | 'name'> {
  layout(): Layout<Scalar>;
}

function layoutOf(truth: Truth): Layout<Scalar> {
  const value = truth.read();
  if (typeof value === 'number') return noted(f64, { unit: truth.unit });
  return typeof value === 'boolean' ? bool : textLayout('rest');
}

/** Where names are the same, the later one wins. */
function subjectsOf({ ground, world }: Simulation): Map<string, Subject> {
  const subjects = new Map<string, Subject>();
  const add = (of: Subject['of'], name: string, layout: Subject['layout']): void =>
    void subjects.set(name, { of, name, layout });
  for (const part of world.parts.keys()) add('health', `${part}.health`, () => HEALTH);
  for (const [name, { parameter }] of ground.readings) add('parameter', name, () => parameter.type);
  for (const [name, truth] of world.truth)
    if (truth.variableOf === undefined) add('truth', name, () => layoutOf(truth));
  return subjects;
}

/** Firmware's variables come last, so that none takes a name which means something else. */
function findSubject(specimen: Simulation, given: string): Subject {
  const subjects = subjectsOf(specimen);
  // A mission of one node leaves it out of its parameters' names, but a sheet may put it in.
  const [first, other] = specimen.ground.protocol.dictionaries;
  const node = first?.name ?? '';
  const bare = !other && given.startsWith(`${node}.`) ? given.slice(node.length + 1) : given;
  const exact = subjects.get(given) ?? subjects.get(bare);
  if (exact) return exact;
  const { truth: truths } = specimen.world;
  const fits = (name: string): boolean => `.${foldName(name)}`.endsWith(`.${foldName(given)}`);
  if (truths.has(given) || ![...subjects.keys()].some(fits)) {
    for (const [name, truth] of truths)
      if (!subjects.has(name))
        subjects.set(name, { of: 'truth', name, layout: () => layoutOf(truth) });
  }
  return lookUpQualified('parameter', given, subjects);
}

/** By its whole name, or without its node or part if no other has that name. */
export function lookUpQualified<Item>(
  what: string,
  given: string,
  items: ReadonlyMap<string, Item>,
): Item {
  const names = [...items.keys()];
  const whole = matchName(given, names);
  const fitting = names.filter((name) => foldName(name).endsWith(`.${foldName(given)}`));
  if (whole === undefined && fitting.length > 1)
    throw new InputError(`${given} may be any of ${fitting.slice(0, 4).join(', ')}; say which`);
  return lookUp(what, whole ?? fitting[0] ?? given, items);
}

/** `checkUnit` is told the unit of what is compared, if that has one. */
export function parseCondition(
  specimen: Simulation,
  text: string,
  checkUnit: (unit: string) => void,
): Condition {
  const { name: given, operator, operand: written } = parseComparison(text);
  const subject = findSubject(specimen, given);
  const { of, name } = subject;
  const layout = subject.layout();
  if (layout.unit !== undefined) checkUnit(layout.unit);
  const value = coerce(layout, written);
  if (typeof value !== 'number' && operator !== '=' && operator !== '!=') {
    throw new InputError(`the values of ${name} have no order`);
  }
  const operand = layout.kind === 'float' ? toRaw(layout as FloatLayout, value) : value;
  return { of, name, operator, operand };
}

export const formatCondition = ({ name, operator, operand }: Condition): string =>
  `${name} ${operator} ${String(operand)}`;

function valueOf(simulation: Simulation, { of, name }: Condition): Scalar | undefined {
  const { world, ground } = simulation;
  if (of === 'truth') {
    const computer = world.truth.get(name)?.variableOf;
    // What is left in the RAM of a dead computer meets no expectation.
    const isStale = computer !== undefined && simulation.truth(`${computer}.running`) === false;
    return isStale ? undefined : simulation.truth(name);
  }
  if (of === 'health') return world.parts.get(name.replace(/\.health$/, ''))?.health;
  const { node, parameter, value } = ground.reading(name);
  const onBoard = world.onBoard.parameters.get(node);
  // Of what no debugger is shown, the ground knows all that can be known.
  return onBoard?.isRunning() === false ? undefined : (onBoard?.peek(parameter.id) ?? value);
}

/** Says how each that does not hold at this moment falls short. */
export function findUnmet(simulation: Simulation, conditions: readonly Condition[]): string[] {
  return conditions.flatMap((condition) => {
    const value = valueOf(simulation, condition);
    if (value !== undefined && compare(value, condition.operator, condition.operand)) return [];
    const found = value === undefined ? 'its node gives no value' : `it is ${String(value)}`;
    return `expected ${formatCondition(condition)}, but ${found}`;
  });
}
