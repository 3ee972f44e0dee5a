import { toHex } from '../../core/bytes.js';
import { InputError } from '../../core/errors.js';
import { type Json, present, type Siblings } from '../../core/layout/index.js';
import { compileCommand, type CompiledCommand, findCommand } from '../commands.js';
import type { GroundProtocol } from '../protocol.js';
import type { RecoveryPolicy } from '../../protocol/recovery-policy.js';
import { compilePolicy } from './policy.js';
import type { MonitorSheet } from './monitor-sheet.js';

/** Few enough for the smallest packets that are in use. */
const IDS_PER_COMMAND = 16;
const CLEARING = [
  'disableFunctionalMonitoring',
  'disableMonitoring',
  'deleteAllMonitors',
  'deleteAllActions',
];

type Call = readonly [name: string, values: Siblings];

function inBatches(name: string, field: string, ids: readonly number[]): Call[] {
  return Array.from({ length: Math.ceil(ids.length / IDS_PER_COMMAND) }, (_, index) => [
    name,
    { [field]: ids.slice(index * IDS_PER_COMMAND, (index + 1) * IDS_PER_COMMAND) },
  ]);
}

/** Actions go first, so that no monitor can raise an event whose action is not there yet. */
function callsOf({ monitors, actions }: RecoveryPolicy): Call[] {
  const acting: Call[] = [
    ...actions.map((action): Call => ['addActions', { actions: [action] }]),
    ...inBatches(
      'enableActions',
      'eventIds',
      actions.map(({ eventId }) => eventId),
    ),
    ['enableEventActions', {}],
  ];
  return [
    ...(actions.length > 0 ? acting : []),
    ...monitors.map((monitor): Call => ['addMonitors', { monitors: [monitor] }]),
    ['enableMonitoring', {}],
    ...inBatches(
      'enableMonitors',
      'monitorIds',
      monitors.map(({ monitorId }) => monitorId),
    ),
  ];
}

/**
 * The ST[12] and ST[19] telecommands that put a sheet on board, in the order to send them.
 * With `replaces`, each node that the sheet names first loses all its monitors and actions.
 */
export function monitorLoad(
  protocol: GroundProtocol,
  sheet: MonitorSheet,
  { replaces = false } = {},
): CompiledCommand[] {
  const { policyOf, actions } = compilePolicy(protocol, sheet);
  const lines = new Map(actions.map(({ compiled: { packet, text } }) => [toHex(packet), text]));
  const compile = (node: string, [name, values]: Call): CompiledCommand => {
    if (!protocol.commands.some((type) => type.node === node && type.name === name))
      throw new InputError(`${node} has no ${name}: a load needs PUS-C's ST[12] and ST[19]`);
    const called = `${node}.${name}`;
    const args: Json = present(findCommand(protocol, called).args, values);
    const command = compileCommand(protocol, { name: called, args });
    const text = command.text.replace(/[\da-f]{20,}/g, (hex) => lines.get(hex) ?? hex);
    return { ...command, text };
  };
  return [...new Set(sheet.monitors.map(({ node }) => node))].flatMap((node) =>
    [...(replaces ? CLEARING.map((name): Call => [name, {}]) : []), ...callsOf(policyOf(node))].map(
      (call) => compile(node, call),
    ),
  );
}
