import { decode, type Microseconds, minutes, ms } from '../../../../core/index.js';
import { radioCommands } from '../../com/dictionary.js';
import { coreCommands } from '../../dictionary.js';
import { powerCommands } from '../../eps/dictionary.js';
import { ENDPOINTS, readMessage } from '../../wire.js';
import type { Cdhs } from './cdhs.js';

/** Far longer than COM is away for, so an operator always finds a gap. */
const OUTAGE_SPACING = minutes(1);

/** An EPS that is in trouble must not have to cope with more traffic, nor hold up CDHS. */
function spareEps({ node, mesh, errors }: Cdhs): void {
  const { epsErrorLimit, epsPause, avoidEps, isEpsLeftAlone } = node.parameters;
  const hop = mesh.hops.get('eps');
  if (!hop) return;
  let inRow = 0;
  let pausedUntil: Microseconds = 0;
  hop.isShut = () => avoidEps.raw === 1 || node.now() < pausedUntil;
  isEpsLeftAlone.source = () => Number(hop.isShut());
  hop.tried.subscribe((isAcknowledged) => {
    inRow = isAcknowledged ? 0 : inRow + 1;
    if (inRow < epsErrorLimit.get()) return;
    inRow = 0;
    pausedUntil = node.now() + ms(epsPause.get());
    errors.publish('epsLeftAlone');
  });
}

function silencesRadio(command: Uint8Array): boolean {
  const { destination, id, args } = readMessage(command);
  if (destination === ENDPOINTS.com)
    return id === coreCommands.resetNode.id || id === radioCommands.restartRadio.id;
  if (destination !== ENDPOINTS.eps || id !== powerCommands.powerCycle.id) return false;
  const cycled = decode(powerCommands.powerCycle.args, args);
  return cycled.ok && cycled.value.channel === 'com';
}

/** A loop that kept restarting the radio could never be stopped from the ground. */
function guardRadio({ node, dispatcher }: Cdhs): void {
  let allowedAt: Microseconds = 0;
  dispatcher.mayRelay = (command) => {
    if (!silencesRadio(command)) return true;
    if (node.now() < allowedAt) return false;
    allowedAt = node.now() + OUTAGE_SPACING;
    return true;
  };
}

export function watchLinks(cdhs: Cdhs): void {
  spareEps(cdhs);
  guardRadio(cdhs);
  cdhs.node.parameters.comRoute.source = () => Number(!cdhs.mesh.isSound('com'));
}
