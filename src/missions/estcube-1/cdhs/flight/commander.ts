import { coerce, decode, InputError, lookUp, present, within } from '../../../../core/index.js';
import type { Commander, Plain } from '../../../../flight/index.js';
import { encodeCommand } from '../../commands.js';
import type { CommandQueue } from '../../flight/command-queue.js';
import type { Dispatcher } from '../../flight/dispatcher.js';
import { PROFILES } from '../../profiles.js';
import { ENDPOINTS, readMessage } from '../../wire.js';

const MOST_REPLIES = 16;

/** Takes `ping` or `camera.ping`. Without a node, the first that has the command is meant. */
function encodeCall(name: string, args: unknown): Uint8Array {
  const all = PROFILES.toReversed().flatMap(({ name: node, endpoint, commands }) =>
    [...commands.values()].flatMap((command) =>
      [command.name, `${node}.${command.name}`].map(
        (spelling) => [spelling, { command, endpoint }] as const,
      ),
    ),
  );
  const { command, endpoint: destination } = lookUp('command', name, new Map(all));
  const carry = (): never => {
    throw new InputError('a script gives the commands that another carries in hex');
  };
  return within(command.name, () =>
    encodeCommand(command, coerce(command.args, args, carry), {
      source: ENDPOINTS.cdhs,
      destination,
    }),
  );
}

function presentReply(reply: Uint8Array): Plain[] {
  const { source, id, args } = readMessage(reply);
  const report = PROFILES.find(({ endpoint }) => endpoint === source)?.reports.get(id);
  const decoded = report && decode(report.layout, args);
  return report && decoded?.ok === true ? [present(report.layout, decoded.value)] : [];
}

/** Scripts' commands take their turn in the background queue, and may be for any node. */
export function commanderOf(cdhs: { background: CommandQueue; dispatcher: Dispatcher }): Commander {
  return (name, args) => {
    const command = encodeCall(name, args);
    return (onEnd) => {
      const replies: Plain[] = [];
      let isWanted = true;
      const emit = (reply: Uint8Array): void => {
        if (replies.length < MOST_REPLIES) replies.push(...presentReply(reply));
      };
      const isQueued = cdhs.background.add(function* () {
        const context = { job: cdhs.dispatcher.newJob(ENDPOINTS.cdhs), depth: 0, emit };
        const failure = isWanted
          ? yield* cdhs.dispatcher.performAll([command], context)
          : 'aborted';
        if (isWanted) onEnd({ failure, replies });
      });
      if (!isQueued) onEnd({ failure: 'busy', replies });
      return () => (isWanted = false);
    };
  };
}
