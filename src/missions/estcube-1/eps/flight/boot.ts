import {
  type Microseconds,
  minutes,
  nextMultiple,
  seconds,
  sleep,
} from '../../../../core/index.js';
import { type OutputPin, pulse, sendMorse } from '../../../../flight/index.js';
import { type RecoveryPolicy, toKeying } from '../../../../protocol/index.js';
import { MeshNode } from '../../flight/mesh-node.js';
import { type EpsInstrumentPorts, startEpsInstruments } from '../../instruments/flight/start.js';
import { ENDPOINTS } from '../../wire.js';
import { epsTimeCommands, morseCommands, profile } from '../dictionary.js';
import type { EpsBoard, EpsSubsystem } from './board.js';
import { startPower } from './power.js';

const WORDS_PER_MINUTE = 18;
/** After a beacon, so that a listener can tell it from the next. */
const MORSE_GAP = seconds(3);
/** At least this long from naming a second to marking it. */
const MARK_LEAD = seconds(1);

/** The EPS has the only clock that never loses power, so it keeps the satellite's time. */
function serveTime(eps: EpsSubsystem, { realTimeClock, timeMarks }: EpsBoard): void {
  const { node } = eps;
  const marker = (name: string, pin: OutputPin): ((at: Microseconds) => void) => {
    let dueAt: Microseconds = Infinity;
    // Only the last second that was named is marked.
    const task = node.onDemand({ name: `mark ${name}`, priority: Infinity }, () => {
      if (node.now() >= dueAt) pulse(pin);
      else task.runAt(dueAt);
    });
    return (at) => task.runAt((dueAt = at));
  };
  const markers = new Map<number, (at: Microseconds) => void>([
    [ENDPOINTS.cdhs, marker('cdhs', timeMarks.cdhs)],
    [ENDPOINTS.camera, marker('camera', timeMarks.camera)],
  ]);
  eps.serve(epsTimeCommands, {
    setTime: ({ time }) => realTimeClock.set(time),
    markSecond(_, request) {
      const mark = markers.get(request.job.asker);
      if (!mark) return 'wrong-state';
      const now = realTimeClock.now();
      const time = nextMultiple(now + MARK_LEAD, seconds(1));
      mark(node.now() + time - now);
      request.reply({ time, lead: time - now });
      return undefined;
    },
  });
}

function isKeyable(text: string): boolean {
  try {
    return toKeying(text, WORDS_PER_MINUTE).length > 0;
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}

function serveMorse(eps: EpsSubsystem, { morseKey }: EpsBoard): void {
  const { isKeying, areLoadsShed } = eps.node.parameters;
  let [waiting, beaconsSent] = ['', 0];
  const keyer = eps.node.onDemand({ name: 'morse', deadline: minutes(5) }, function* () {
    yield* sendMorse(morseKey, waiting, WORDS_PER_MINUTE);
    yield* sleep(MORSE_GAP);
    beaconsSent++;
    isKeying.set(false);
  });
  eps.serve(morseCommands, {
    getBeaconStatus: (_, request) => request.reply({ isBusy: isKeying.get(), beaconsSent }),
    sendMorse({ text }) {
      if (!isKeyable(text)) return 'bad-data';
      if (areLoadsShed.get()) return 'wrong-state';
      if (isKeying.get()) return 'busy';
      waiting = text;
      isKeying.set(true);
      keyer.runAt();
      return undefined;
    },
  });
}

export function bootEps(
  board: EpsBoard,
  instruments: EpsInstrumentPorts,
  policy: RecoveryPolicy,
): void {
  const eps = new MeshNode(board, profile);
  eps.mesh.plugIn(ENDPOINTS.pc2, board.pc2);
  startPower(eps, board);
  serveTime(eps, board);
  serveMorse(eps, board);
  startEpsInstruments(eps, instruments);
  eps.watch(policy);
}
