import { norm } from '../../../../astro/index.js';
import { type Microseconds, ms, toRaw, u8 } from '../../../../core/index.js';
import type { DigitalInput, InputPin, Torquers } from '../../../../flight/index.js';
import type { EpsSubsystem } from '../../eps/flight/board.js';
import { coilCommands } from '../commands/attitude.js';
import type { Pulse } from './attitude-loop.js';

export interface CoilPorts {
  readonly torquers: Torquers;
  readonly coilLine: InputPin;
  /** High while a current flows in any coil. */
  readonly coilCurrent: DigitalInput;
}

/** A pulse that is announced too late for its own cycle would be wrong in the next. */
const ANNOUNCEMENT_LASTS = ms(100);
/** A weaker pulse draws too little to be sure of sensing it. */
const LEAST_SENSED_AM2 = 0.002;

/** The EPS's side. ICP's delay varies, so the message only arms a pulse, and a pin starts it. */
export function serveCoils(
  eps: EpsSubsystem,
  { torquers, coilLine, coilCurrent }: CoilPorts,
): void {
  const { deadPulses, areLoadsShed } = eps.node.parameters;
  let armed: (Pulse & { readonly until: Microseconds }) | undefined;

  function fire({ dipoleAm2, duration }: Pulse): void {
    torquers.pulse(dipoleAm2, duration);
    if (coilCurrent.read() || areLoadsShed.get()) deadPulses.set(0);
    else if (norm(dipoleAm2) > LEAST_SENSED_AM2) deadPulses.set(toRaw(u8, deadPulses.get() + 1));
  }

  eps.serve(coilCommands, {
    setCoils({ dipoleX, dipoleY, dipoleZ, duration }) {
      const until = eps.node.now() + ANNOUNCEMENT_LASTS;
      armed = { dipoleAm2: [dipoleX, dipoleY, dipoleZ], duration, until };
    },
  });
  coilLine.onRise(() => {
    if (armed && eps.node.now() <= armed.until) fire(armed);
    armed = undefined;
  });
}
