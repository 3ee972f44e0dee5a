import { seconds, sumOf } from '../../../../core/index.js';
import { ErrorLog } from '../../../../flight/index.js';
import { errorCode } from '../../../../protocol/index.js';
import { ERROR_GROUPS, type ErrorName, ERRORS } from '../../errors.js';
import { errorCommands } from '../commands/system.js';
import type { Cdhs } from './cdhs.js';

const ERRORS_PER_REPLY = 20;

export function startErrorLog(cdhs: Cdhs): void {
  const { node, errors } = cdhs;
  // Reading the log may itself come across damage, before there is a log to put it in.
  const early: ErrorName[] = [];
  const stop = errors.subscribe((name) => early.push(name));
  const log = new ErrorLog(node, cdhs.files.system);
  stop();
  errors.subscribe((name) => {
    const [group, error] = ERRORS[name];
    log.record(group, error);
  });
  for (const name of early) errors.publish(name);
  node.parameters.errorCount.source = () => sumOf(log.groups.values(), ({ count }) => count);

  cdhs.serve(errorCommands, {
    reportErrorLog(_, request) {
      const all = log.errors.map(({ seconds: at, module, error, count }) => ({
        time: seconds(at),
        code: errorCode(module, error),
        count,
      }));
      for (let at = 0; at === 0 || at < all.length; at += ERRORS_PER_REPLY)
        request.reply({ errors: all.slice(at, at + ERRORS_PER_REPLY) });
    },
    clearErrorLog: () => log.clear(),
    muteErrors: ({ module, muted }) =>
      Object.values(ERROR_GROUPS).includes(module) ? log.setMuted(module, muted) : 'unknown-id',
    reportErrorCounts(_, request) {
      const groups = [...log.groups.values()];
      request.reply({ modules: groups.map((group) => ({ ...group, muted: group.isMuted })) });
    },
  });
}
