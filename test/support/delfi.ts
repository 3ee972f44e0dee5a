import { fromHex, toHex } from '../../src/core/bytes.js';
import { toSeconds } from '../../src/core/time.js';
import { delfiN3xt } from '../../src/missions/delfi-n3xt/index.js';
import { Simulation } from '../../src/spacecraft/simulation.js';

const SPY_ADDRESS = 0x74;

/**
 * Delfi-n3Xt, commissioned unless told otherwise, with one more device on its bus that notes the
 * time of each general call, in seconds.
 */
export function delfi(options = {}) {
  const sat = new Simulation(delfiN3xt, { isCommissioned: true, ...options });
  const bus = sat.world.probes.get('i2c');
  const [calls, packets] = [[], []];
  bus.attach(SPY_ADDRESS, {
    acknowledges: () => true,
    write: () => undefined,
    read: () => undefined,
    generalCall: (bytes) => toHex(bytes) === 'ff' && calls.push(toSeconds(sat.now)),
  });
  sat.ground.packets.subscribe((packet) => packets.push(packet));
  const named = (name) => packets.filter((packet) => packet.name === name);
  return Object.assign(sat, {
    bus,
    calls,
    named,
    last: (name) => named(name).at(-1).values,
    eventsOf: (name) =>
      named('event').flatMap(({ meaning: { event } }) =>
        event.type.name === name ? [event.data] : [],
      ),
    mode: () => sat.spacecraft.mode(),
    /** Runs until this long after the next general call. */
    afterCall(wait = '500ms') {
      const count = calls.length;
      sat.runUntil(() => calls.length > count, '1min');
      sat.run(wait);
      return calls[count];
    },
    /** Sends any bytes as a telecommand, and gives the verdict. */
    sendBytes(hex) {
      const count = named('verdict').length;
      sat.ground.transmit(fromHex(hex));
      sat.runUntil(() => named('verdict').length > count, '8s');
      return named('verdict')[count]?.values.result;
    },
  });
}

/** In main mode, with every subsystem on. */
export function poweredUp(options) {
  const sat = delfi(options);
  sat.run('2s');
  sat.ground.send('writeFlash address=adcs-a data=010101010101010101');
  sat.run('4s');
  return sat;
}
