import {
  concatBytes,
  encode,
  equalBytes,
  NO_BYTES,
  Reader,
  type Sequence,
} from '../../../../core/index.js';
import { type InputPin, isErased } from '../../../../flight/index.js';
import { stamp } from '../../dictionary.js';
import { TimeFollower } from '../../flight/time-follower.js';
import { CALENDAR, SPI_DEVICES } from '../buses.js';
import { timeCommands } from '../commands/system.js';
import type { Cdhs } from './cdhs.js';

/** It is read twice, since SPI has no check of its own. */
function* recallDate({ node, spi }: Cdhs): Sequence {
  const readings = [new Uint8Array(stamp.sizeBytes), new Uint8Array(stamp.sizeBytes)] as const;
  for (const reading of readings)
    yield* spi.transfer(SPI_DEVICES.calendar, Uint8Array.of(CALENDAR.read), reading);
  if (equalBytes(...readings) && !isErased(readings[0]))
    node.board.realTimeClock.set(stamp.read(new Reader(readings[0])));
}

/** The time comes from the EPS. Until it has, the calendar chip gives a date to stamp logs with. */
export function keepTime(cdhs: Cdhs, mark: InputPin): void {
  const { node, spi } = cdhs;
  const follower = new TimeFollower(cdhs, mark);
  const setter = node.onDemand({ name: 'calendar' }, () => {
    const now = encode(stamp, node.board.realTimeClock.now());
    const order = concatBytes([Uint8Array.of(CALENDAR.write), now]);
    return spi.transfer(SPI_DEVICES.calendar, order, NO_BYTES);
  });
  if (node.board.resetCause === 'power-on') node.spawn({ name: 'date' }, recallDate(cdhs));
  follower.synced.subscribe(() => {
    node.parameters.isTimeSet.set(true);
    setter.runAt();
  });
  cdhs.serve(timeCommands, { syncTime: () => follower.syncNow() });
}
