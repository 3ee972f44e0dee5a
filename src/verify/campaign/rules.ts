import { unknownName } from '../../core/errors.js';
import type { Fault } from '../../sim/part.js';
import type { CampaignPlan, FaultRule } from '../../spacecraft/campaign-plan.js';

/** `*` stands for any letters. */
export function matches(pattern: string, name: string): boolean {
  const parts = pattern.split('*').map((part) => part.replace(/[^\w-]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`).test(name);
}

export function checkPatterns(patterns: readonly string[], names: readonly string[]): void {
  for (const pattern of patterns) {
    if (!names.some((name) => matches(pattern, name)))
      throw unknownName('fault, command or activity', pattern, names);
  }
}

/** A rule's argument must belong to one of its faults at least. */
export function checkArgumentNames(
  rules: Readonly<Record<string, FaultRule>>,
  faults: readonly Fault[],
): void {
  for (const [pattern, { args = {} }] of Object.entries(rules)) {
    const known = faults
      .filter(({ name }) => matches(pattern, name))
      .flatMap(({ layout }) => Object.keys(layout.fields));
    const unknown = Object.keys(args).find((name) => !known.includes(name));
    if (unknown !== undefined) throw unknownName(`argument of ${pattern}`, unknown, known);
  }
}

function usualLasting({ kind }: Fault): FaultRule['lasts'] {
  if (kind === 'environment' || kind === 'power-cut') return 'passing';
  return kind === 'line' || kind === 'bus' ? 'either' : 'permanent';
}

/** Without `lasts` for a fault that is over at once, or that something on board can end. */
export function ruleOf(plan: CampaignPlan, fault: Fault): FaultRule {
  const { lasts, ...rest } = Object.entries(plan.faults ?? {})
    .filter(([pattern]) => matches(pattern, fault.name))
    .reduce<FaultRule>(
      (sofar, [, rule]) => ({ ...sofar, ...rule, args: { ...sofar.args, ...rule.args } }),
      { lasts: usualLasting(fault) },
    );
  const { momentary = false, until } = fault.options;
  return momentary || until !== undefined ? rest : { lasts, ...rest };
}

export const patternsOf = (entry: string): string[] => entry.split(/\s*\+\s*/);
