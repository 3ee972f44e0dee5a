import { InputError, quote } from '../../core/errors.js';
import type { Scalar } from '../../core/layout/index.js';

export type Operator = '=' | '!=' | '<' | '<=' | '>' | '>=';

const OPERATOR = /(==|!=|<=|>=|=<|=>|=|<|>)/;
const SPELLINGS: Readonly<Record<string, Operator>> = { '==': '=', '=<': '<=', '=>': '>=' };

/** `name operator operand`. The name is empty where the text starts with the operator. */
export interface Comparison {
  readonly name: string;
  readonly operator: Operator;
  readonly operand: string;
}

export function splitComparison(text: string): Comparison | undefined {
  const [name = '', sign, operand, ...more] = text.split(OPERATOR).map((part) => part.trim());
  if (sign === undefined || operand === undefined) return undefined;
  if (more.length > 0) throw new InputError(`${quote(text)} holds more than one comparison`);
  if (operand === '') throw new InputError(`${quote(text)} has nothing to compare with`);
  return { name, operator: SPELLINGS[sign] ?? (sign as Operator), operand };
}

export function parseComparison(text: string): Comparison {
  const comparison = splitComparison(text);
  if (!comparison || comparison.name === '') {
    throw new InputError(`${quote(text)} is not a comparison, such as "status = NOMINAL"`);
  }
  return comparison;
}

/** NaN meets no comparison, not even `!=`. */
export function compare(value: Scalar, operator: Operator, operand: Scalar): boolean {
  if (Number.isNaN(value)) return false;
  switch (operator) {
    case '=':
      return value === operand;
    case '!=':
      return value !== operand;
    case '<':
      return value < operand;
    case '<=':
      return value <= operand;
    case '>':
      return value > operand;
    case '>=':
      return value >= operand;
  }
}
