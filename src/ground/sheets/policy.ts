import { compileCommand, type CompiledCommand } from '../commands.js';
import type { GroundProtocol } from '../protocol.js';
import type { RecoveryPolicy } from '../../protocol/recovery-policy.js';
import type { MonitorSheet } from './monitor-sheet.js';

export interface HeldAction {
  /** The node that holds it. */
  readonly node: string;
  /** The event that releases it. */
  readonly eventId: number;
  readonly compiled: CompiledCommand;
}

interface CompiledPolicy {
  /** The commands that lie on board, so that a ground can recognise their release. */
  readonly actions: readonly HeldAction[];
  readonly policyOf: (node: string) => RecoveryPolicy;
}

/** Turns a monitor sheet into what each node boots with. */
export function compilePolicy(protocol: GroundProtocol, sheet: MonitorSheet): CompiledPolicy {
  const actions = sheet.actions.map(({ node, eventId, text, call }, index) => ({
    node,
    eventId,
    compiled: { ...compileCommand(protocol, { ...call, storedAs: index }), text },
  }));
  return {
    actions,
    policyOf: (name) => ({
      monitors: sheet.monitors.filter(({ node }) => node === name),
      actions: actions
        .filter(({ node }) => node === name)
        .map(({ eventId, compiled }) => ({ eventId, command: compiled.packet })),
    }),
  };
}
