import { NO_BYTES, seconds, type Sequence, sleep, toSeconds } from '../../../../core/index.js';
import type { ParameterSlot } from '../../../../flight/index.js';
import { HOUSEKEEPING_ID } from '../../dictionary.js';
import {
  dictionary as epsDictionary,
  morseCommands,
  profile as eps,
} from '../../eps/dictionary.js';
import { Answer } from '../../flight/answer.js';
import { encodeMessage, ENDPOINTS } from '../../wire.js';
import type { Cdhs } from './cdhs.js';
import { HOUSEKEEPING_LOG } from './files.js';
import { inMorse } from './morse-digits.js';

const OTHERS = [ENDPOINTS.eps, ENDPOINTS.com, ENDPOINTS.camera];
const VOLTS_PER_COUNT = 0.02;
const MORSE_POLL = seconds(2);

/** Runs `work` every so many seconds as `setting` says, or never at 0. A change starts afresh. */
function repeat({ node }: Cdhs, setting: ParameterSlot<number>, work: () => Sequence): void {
  let dueAt = Infinity;
  const task = node.onDemand({ name: setting.parameter.name, deadline: Infinity }, function* () {
    if (node.now() < dueAt) task.runAt(dueAt);
    else {
      plan();
      yield* work();
    }
  });
  function plan(): void {
    dueAt = setting.raw > 0 ? node.now() + seconds(setting.raw) : Infinity;
    task.runAt(dueAt);
  }
  setting.commanded.subscribe(plan);
  plan();
}

const askHousekeeping = (destination: number): Uint8Array =>
  encodeMessage({ id: HOUSEKEEPING_ID, destination, isImmediate: true }, NO_BYTES);

/** A node that does not answer is left out. */
function* gather(cdhs: Cdhs, take: (reply: Uint8Array) => void): Sequence {
  take(cdhs.housekeeping(HOUSEKEEPING_ID));
  for (const node of OTHERS) yield* cdhs.peers.relay(askHousekeeping(node), take);
}

/** It waits until a Morse beacon has ended. */
function* sendPacketBeacon(cdhs: Cdhs): Sequence {
  for (;;) {
    const morse = yield* cdhs.peers.ask('eps', morseCommands.getBeaconStatus, {});
    if (typeof morse === 'string' || !morse.isBusy) break;
    yield* sleep(MORSE_POLL);
  }
  const ends = { source: ENDPOINTS.cdhs, destination: ENDPOINTS.ground };
  const beacon = new Answer(ends, (packet) => cdhs.mesh.send(packet));
  yield* gather(cdhs, (reply) => beacon.add(reply));
  beacon.flush('done');
}

/** The EPS refuses it while another is under way. */
function* sendMorseBeacon({ node, peers }: Cdhs): Sequence {
  const { errorCount, resetsUnanswered } = node.parameters;
  const parameterIds = [epsDictionary.spec.parameters.batteryVolts.id];
  const power = yield* peers.ask('eps', eps.parameterCommands.getParameters, { parameterIds });
  if (typeof power === 'string') return;
  const fields = [
    inMorse(toSeconds(node.board.realTimeClock.now()), 7),
    inMorse(Math.max(0, Number(power.parameters[0]?.value)) / VOLTS_PER_COUNT, 2),
    inMorse(Math.min(errorCount.get(), 0xff), 2),
    inMorse(Math.min(resetsUnanswered.get(), 0xf), 1),
  ];
  yield* peers.ask('eps', morseCommands.sendMorse, { text: `ES5E/S E ${fields.join('')} K` });
}

/** The log of all nodes' housekeeping, and both beacons. */
export function startReporting(cdhs: Cdhs): void {
  const { housekeepingPeriod, packetBeaconPeriod, morseBeaconPeriod, areDevicesOn } =
    cdhs.node.parameters;
  repeat(cdhs, housekeepingPeriod, function* () {
    if (areDevicesOn.get())
      yield* gather(cdhs, (reply) => cdhs.recorder.record(HOUSEKEEPING_LOG, reply));
  });
  repeat(cdhs, packetBeaconPeriod, () => sendPacketBeacon(cdhs));
  repeat(cdhs, morseBeaconPeriod, () => sendMorseBeacon(cdhs));
}
