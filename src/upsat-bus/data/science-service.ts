import { bool, bounded, bytes, enumeration, noted, prefixed, u8 } from '../../core/layout/index.js';
import type { MessageSpec } from '../../protocol/pus/service.js';
import { qb50Time, u16le, withNames } from '../dialect/numbers.js';
import { command, defineService, report, selectedBy } from '../dialect/service.js';
import { PROBE_COMMANDS } from './probe.js';
import { SCRIPT_SLOTS } from './storage-service.js';

const slot = bounded(u8, { min: 0, max: SCRIPT_SLOTS.length });

/** Its data goes to the probe as it is: the id, a length, a counter, and any parameters. */
const forProbe = (
  subtype: number,
  name: keyof typeof PROBE_COMMANDS,
): MessageSpec<'command', { content: Uint8Array }> =>
  command(subtype, `Send the probe ${name}`, {
    content: noted(prefixed(Uint8Array.of(PROBE_COMMANDS[name]), bytes(u8)), {
      about: 'A counter, then any parameters',
      default: '01',
    }),
  });

export const probeService = defineService(18, {
  probeLoadParameters: forProbe(4, 'load-parameters'),
  probeHealthCheck: forProbe(5, 'health-check'),
  probeCalibrate: forProbe(6, 'calibrate'),
  probeScience: forProbe(7, 'science'),
  probeHousekeeping: forProbe(8, 'housekeeping'),
  probeTemperatures: forProbe(9, 'temperatures'),
  probeDump: forProbe(10, 'dump'),
  probeBiasOn: forProbe(11, 'bias-on'),
  probeBiasOff: forProbe(12, 'bias-off'),
  probeEmitterOn: forProbe(13, 'emitter-on'),
  probeEmitterOff: forProbe(14, 'emitter-off'),
});

export const scienceService = defineService(18, {
  probeOn: command(1, 'Have the EPS switch the probe on', {}),
  probeOff: command(2, 'Have the EPS switch the probe off', {}),
  probeCycle: command(3, 'Have the EPS switch the probe off and on again', {}),
  wakeScripts: command(15, 'Have the script engine look at the clock now', {}),
  reportScience: command(16, 'Ask for the state of probe and scripts', {}),
  scienceStatus: report(17, 'The state of probe and scripts', {
    time: qb50Time,
    lastResponse: qb50Time,
    isScienceOn: noted(bool, 'As commanded'),
    areScriptsOn: noted(bool, 'Whether a script is in force'),
    script: noted(slot, 'Its slot, or 0'),
    probe: enumeration(u8, { off: 1, on: 2 }),
    entry: noted(u8, 'The entry of the times table that is running, from 1'),
    sequence: withNames(u8, { none: 0, S1: 0x41, S2: 0x42, S3: 0x43, S4: 0x44, S5: 0x45 }),
    hasProbeFailed: bool,
    runsOnTime: u16le,
    runsLate: u16le,
    onTimeSinceBoot: u16le,
    lateSinceBoot: u16le,
    lostSinceBoot: u16le,
  }),
  enableScience: selectedBy([0], command(18, 'Let scripts run, or stop them', { isOn: bool })),
  chooseScript: selectedBy(
    [1],
    command(18, 'Put a script in force, until the next one starts', { slot }),
  ),
  resetScripts: selectedBy([2], command(18, 'Put no script in force, until the next starts', {})),
});
