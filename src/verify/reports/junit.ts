import { describeLacks } from '../../sim/cortex-m/inside/usage.js';
import type { ProcedureReport } from '../procedures.js';
import { inSeconds } from '../fmea/trial.js';
import type { Verification } from '../fmea/verify.js';
import { type Markup, markup } from './markup.js';

interface TestCase {
  readonly name: string;
  /** Empty unless it failed. */
  readonly reasons: readonly string[];
  /** Present if it was skipped: why, or else empty. */
  readonly skipped?: string;
  readonly properties?: readonly (readonly [name: string, value: string])[];
  readonly story: readonly string[];
}

function testCase(suite: string, test: TestCase): Markup {
  const { name, reasons, skipped, properties = [], story } = test;
  const listed = properties.map(
    ([key, value]) => markup`\n        <property name="${key}" value="${value}"/>`,
  );
  const why = skipped ? markup` message="${skipped}"` : '';
  const failed =
    reasons.length > 0
      ? markup`\n      <failure message="${reasons.join('; ')}">${reasons.join('\n')}</failure>`
      : '';
  return markup`
    <testcase classname="${suite}" name="${name}">${listed.length > 0 ? markup`\n      <properties>${listed}\n      </properties>` : ''}${failed}${skipped === undefined ? '' : markup`<skipped${why}/>`}
      <system-out>${story.join('\n')}</system-out>
    </testcase>`;
}

function junit(command: string, suite: string, cases: readonly TestCase[]): string {
  const failures = cases.filter(({ reasons }) => reasons.length > 0).length;
  const skipped = cases.filter((each) => each.skipped !== undefined).length;
  const counts = markup`tests="${cases.length}" failures="${failures}" errors="0" skipped="${skipped}"`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="flatsat ${command}" ${counts}>
  <testsuite name="${suite}" ${counts}>${cases.map((each) => testCase(suite, each))}
  </testsuite>
</testsuites>
`.text;
}

/** A row that is waived or untested has not passed, so it counts as skipped. */
export function junitReport({ mission, trials }: Verification): string {
  const cases = trials.map(
    ({ failure, verdict, outcome, waiver, reasons, happenings, firmware }) => ({
      skipped: { waived: `waived: ${waiver ?? ''}`, untested: failure.unfit ?? 'untested' }[
        verdict as string
      ],
      properties: [
        ['flatsat.outcome', outcome ?? ''] as const,
        ['flatsat.notModelled', describeLacks(firmware).join('; ')] as const,
        ...Object.entries(failure.columns),
      ].filter(([, value]) => value !== ''),
      name: `${failure.id} ${failure.mode}`.trim(),
      reasons,
      story: happenings.map(({ at, kind, text }) => `${inSeconds(at)} ${kind}: ${text}`),
    }),
  );
  return junit('verify', mission, cases);
}

export function procedureJunit({ procedure, steps }: ProcedureReport): string {
  const cases = steps.map(({ title, verdict, reason, lines }) => ({
    name: title,
    reasons: reason === undefined ? [] : [reason],
    skipped: verdict === 'skipped' ? '' : undefined,
    story: lines.map(({ at, kind, text }) => `${at.toFixed(2)} s ${kind}: ${text}`),
  }));
  return junit('procedure', procedure, cases);
}
