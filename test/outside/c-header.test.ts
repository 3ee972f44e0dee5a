// A C compiler judges what `export c` writes.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packed } from '../../src/core/layout/bit-fields.js';
import { toCHeader } from '../../src/ground/c-header/header.js';
import { PusProtocol } from '../../src/ground/pus/pus-protocol.js';
import { monitorSheetOf } from '../../src/ground/sheets/monitor-sheet.js';
import * as flatsat from '../../src/index.js';
import { BUILT_IN } from '../../src/missions/built-in.js';
import { definePus } from '../../src/protocol/pus/profile.js';
import { temporaryFolder } from '../support/cli.js';

const { calibrated, defineDictionary, enumeration, i16, text, u8, u32 } = flatsat;

function headerOf(mission) {
  const protocol = mission.createProtocol();
  const { dictionaries } = protocol;
  const sheet = monitorSheetOf(mission);
  return toCHeader({ mission: mission.name, protocol, dictionaries, sheet });
}

/** Compiles the header, twice over, with `body`. A failed assertion there throws. */
function compile(header, body, flags = ['-fsyntax-only']) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'it.h'), header);
  writeFileSync(join(cwd, 'it.c'), `#include "it.h"\n#include "it.h"\n${body}\n`);
  const strict = ['-std=c11', '-Wall', '-Wextra', '-Werror', '-pedantic', '-Wconversion'];
  execFileSync('gcc', [...strict, ...flags, 'it.c'], { cwd, stdio: 'pipe' });
  return cwd;
}

test.each([...BUILT_IN.keys()])('that of %s compiles, with its tables in use', async (name) => {
  const header = headerOf(await BUILT_IN.get(name)());
  const tables = [...header.matchAll(/^#define (\w+_(MONITOR|ACTION))_TABLE/gm)].map(
    ([, stem, kind]) =>
      `const struct flatsat_${kind.toLowerCase()} ${stem}[${stem}_COUNT] = ${stem}_TABLE;`,
  );
  expect(tables.length > 0).toBe(monitorSheetOf(await BUILT_IN.get(name)()).monitors.length > 0);
  compile(header, tables.join('\n'));
});

test('its monitors and actions are those that a TypeScript node boots with', async () => {
  const sat = await flatsat.simulate(flatsat.fdirBench);
  const header = headerOf(flatsat.fdirBench);
  const program = `#include <stdio.h>
    static const struct flatsat_monitor monitors[] = OBC_MONITOR_TABLE;
    static const struct flatsat_action actions[] = OBC_ACTION_TABLE;
    int main(void) {
      for (const struct flatsat_monitor *m = monitors; m < monitors + OBC_MONITOR_COUNT; m++)
        printf("%u %u %u %u %.17g %u\\n", m->id, m->parameter_id, m->interval_ms, m->repetitions,
               m->check == FLATSAT_EXPECTED ? (double)m->value : m->high, m->low_event_id);
      for (const struct flatsat_action *a = actions; a < actions + OBC_ACTION_COUNT; a++, puts(""))
        for (uint32_t at = 0; at < a->packet_bytes; at++) printf("%02x", a->packet[at] & 255);
    }`;
  const printed = execFileSync(join(compile(header, program, []), 'a.out'), { encoding: 'utf8' });
  const shortest = (number) => String(Number(number));
  expect(
    printed
      .replace(/\d+\.\d+/g, shortest)
      .trim()
      .split('\n'),
  ).toEqual([
    ...sat.monitors.monitors.map(({ monitorId, parameterId, interval, repetitions, check }) =>
      [
        ...[monitorId, parameterId, interval / 1000, repetitions],
        ...[check.value ?? check.high, check.eventId ?? check.lowEventId],
      ].join(' '),
    ),
    ...sat.actions.map(({ compiled }) => flatsat.toHex(compiled.packet)),
  ]);
});

test('odd text stays text, and names that collide each keep their value', () => {
  const about = 'ends */ #error\n#error /* ??/\n\u202e \0 C:\\';
  const labels = enumeration(u8, { 'a-b': 1, 'a b': 2, '*/': 3 });
  const dictionary = defineDictionary({
    name: '3rd node',
    apid: 9,
    parameters: {
      busVolts: { id: 1, type: calibrated(i16, { countsPerUnit: 0.5, offset: -3 }), about },
      bus_volts: { id: 2, type: u32, unit: '*/', about: '\\' },
      温度: { id: 3, type: labels, about: '/' },
    },
    events: {
      int: {
        ...{ id: 7, severity: 'high', about },
        data: { bytes: u8, ...packed({ high: 3, low: 13 }), why: text(u8), '"last"': u8 },
      },
    },
    functions: { 'é"\\??/': { about, args: { id: u8 } } },
    housekeeping: {
      all: { id: 4, about, period: 2e6, parameters: ['bus_volts', '温度', 'busVolts'] },
    },
  });
  const header = headerOf({
    name: about,
    monitorSheets: { none: 'id,parameter,valid when,interval,repetitions,nominal,event,action' },
    createProtocol: () => new PusProtocol([definePus(dictionary, { services: [] })]),
  });
  const values = {
    ...{ APID: 9, PARAMETER_BUS_VOLTS_ID: 1, PARAMETER_BUS_VOLTS_2_ID: 2 },
    ...{ PARAMETER_BUS_VOLTS_OFFSET: -3, PARAMETER_BUS_VOLTS_NO_READING: -32768 },
    ...{ PARAMETER_UNNAMED_IS_A_B: 1, PARAMETER_UNNAMED_IS_A_B_2: 2, MONITOR_COUNT: 0 },
    ...{ REPORT_ALL_BYTES: 7, REPORT_ALL_BUS_VOLTS_AT: 5, REPORT_ALL_BUS_VOLTS_2_AT: 0 },
    ...{ EVENT_INT_SEVERITY: 4, EVENT_INT_LOW_AT: 1, EVENT_INT_LOW_FIRST_BIT: 3 },
    ...{ EVENT_INT_LOW_BITS: 13, EVENT_INT_WHY_AT: 3, FUNCTION_E_ID_ID: 1 },
  };
  const assertions = Object.entries(values).map(
    ([name, value]) => `_Static_assert(NODE_3RD_NODE_${name} == ${value}, "${name}");`,
  );
  assertions.push('_Static_assert(sizeof NODE_3RD_NODE_FUNCTION_E_NAME == 8, "name");');
  compile(header, assertions.join('\n'));
  expect(header).not.toContain('EVENT_INT_LAST_AT');
});
