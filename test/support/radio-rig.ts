import { startNode } from '../../src/flight/kernel/node.js';
import { CanNetwork } from '../../src/flight/net/can-network.js';
import { everythingFrom } from '../../src/flight/pus/packet-filter.js';
import { serveStorage } from '../../src/flight/pus/services/st15-storage.js';
import { serveTest } from '../../src/flight/pus/services/st17-test.js';
import { startPus } from '../../src/flight/pus/start.js';
import { Radio } from '../../src/flight/radio/radio.js';
import { RADIO_AT_LAUNCH, radioState } from '../../src/flight/radio/radio-state.js';
import { RadioWay } from '../../src/flight/radio/radio-way.js';
import { SharedLink } from '../../src/flight/radio/shared-link.js';
import { VotedState } from '../../src/flight/storage/voted-state.js';
import { PusProtocol } from '../../src/ground/pus/pus-protocol.js';
import { RadioTerminal } from '../../src/ground/radio/terminal.js';
import { simulate } from '../../src/missions/simulate.js';
import { defineDictionary } from '../../src/protocol/dictionary.js';
import { cobs } from '../../src/protocol/framing/cobs.js';
import { definePus } from '../../src/protocol/pus/profile.js';
import { storageService } from '../../src/protocol/pus/services/st15-storage.js';
import { testService } from '../../src/protocol/pus/services/st17-test.js';
import { RadioKey } from '../../src/protocol/radio/envelope.js';
import { LINK_MESSAGE_BYTES } from '../../src/protocol/radio/link-messages.js';
import { CanLines } from '../../src/sim/buses/can.js';
import { SerialLine } from '../../src/sim/buses/serial-line.js';
import { LoadSwitch } from '../../src/sim/devices/power-switch.js';
import { MemoryChip } from '../../src/sim/memories/chip.js';
import { fram } from '../../src/sim/memories/models.js';
import { Processor } from '../../src/sim/processor.js';
import { S_BAND, UHF } from '../../src/sim/radio/bands.js';
import { GroundSite } from '../../src/sim/radio/ground-site.js';
import { RadioDevice } from '../../src/sim/radio/radio.js';
import { StationModem } from '../../src/sim/radio/station-modem.js';
import { Space } from '../../src/sim/space/space.js';
import { GroundTask } from '../../src/ground/ground-task.js';
import { farEndOf } from '../../src/spacecraft/mission.js';
import { station } from './attitude-rig.js';
import { beforePasses } from './passes.js';
import { addFlash, storageOf } from './storage.js';

export const callsigns = { satellite: 'RIG', station: 'GROUND' };
const { elements, start, passes } = beforePasses();
export const [{ start: PASS_START, end: PASS_END }] = passes;

/**
 * An `obc` with a store of everything, and a `comms` with both radios, unplugged from the umbilical.
 * The satellite does not turn, and its antennas face the station unless `facing` says otherwise.
 */
export async function radioRig({ seed = 1, form = 'signed', key = new RadioKey() } = {}) {
  const [obc, comms] = [
    definePus(defineDictionary({ apid: 1 }), { services: [testService, storageService] }),
    definePus(defineDictionary({ name: 'comms', apid: 4 }), { services: [testService] }),
  ];
  const rig = { isAntennaOut: true, isFastAllowed: false, facing: [1, 0, 0], joules: 0 };

  function build(world) {
    const space = new Space(world, { elements });
    space.stationInBody = () => rig.facing;
    const site = new GroundSite(world, space, station);
    const [about, node] = ['', 'comms'];
    const device = (name, band) =>
      new RadioDevice(world, {
        ...{ name, node, band, site },
        supply: new LoadSwitch(world, { name: `${name}-switch`, about, node }),
        isAntennaOut: () => rig.isAntennaOut,
        spend: (joules) => (rig.joules += joules),
      });
    const [uhf, sBand] = [device('uhf', UHF), device('s-band', S_BAND)];
    const buses = ['can-a', 'can-b'].map(
      (name) => new CanLines(world, { name, about, nodes: ['obc', node], bitsPerSecond: 1e6 }),
    );
    const start = ({ dictionary }, board, life, other) => {
      const started = startNode(board, dictionary);
      const can = new CanNetwork(started, {
        buses: buses.map((bus) => bus.port(life, dictionary.name)),
        address: dictionary.apid,
        maxPacketBytes: 1024 + LINK_MESSAGE_BYTES,
      });
      const link = new SharedLink(can.linkTo(other));
      return [started, link, new Map([[other, link]])];
    };
    const flash = addFlash(world);
    const chip = new MemoryChip(world, { name: 'fram', about, node, model: fram() });

    function bootObc(board, life) {
      const [started, link, nodes] = start(obc, board, life, 4);
      const way = new RadioWay(started, link);
      const store = { name: 'all', sizeBytes: 2 ** 20, isStoring: true, channel: 1 };
      const storage = serveStorage({
        memory: storageOf({ hardware: flash, life }).spare,
        table: [{ ...store, openRetrieval: 'running', rules: everythingFrom(1) }],
        channels: [way.stored],
      });
      const routes = { nodes, ground: [way.live] };
      rig.obc = startPus(started, { profile: obc, link: routes, services: [serveTest(), storage] });
    }
    function bootComms(board, life) {
      const [started, hub, nodes] = start(comms, board, life, 1);
      const voted = new VotedState(chip.port(life), {
        layout: radioState,
        initial: RADIO_AT_LAUNCH,
      });
      rig.state = {
        value: voted.get(),
        set(change) {
          return voted.set((this.value = { ...this.value, ...change }));
        },
      };
      const fast = { transmitter: sBand.port(life), isAllowed: () => rig.isFastAllowed };
      const main = uhf.port(life);
      rig.radio = new Radio(started, { main, fast, hub, callsigns, key, state: rig.state });
      const link = { nodes, ground: [rig.radio], hub: 1 };
      rig.comms = startPus(started, { profile: comms, link, services: [serveTest()] });
    }
    new Processor(world, { name: 'obc', about, boot: bootObc });
    new Processor(world, { name: node, about, boot: bootComms });

    const radio = new RadioTerminal(new StationModem(world, site, uhf, sBand), {
      ...{ callsigns, security: { key, form }, maxPacketBytes: 1024 },
      now: () => space.time,
    });
    new GroundTask(world.timeline, radio.operate());
    const line = new SerialLine(world, { name: 'umbilical', about, node: 'obc', baud: 115_200 });
    const links = { umbilical: farEndOf(line, cobs, 1024), radio };
    return { links, mode: () => 'nominal', invariants: () => [] };
  }

  rig.sat = await simulate(
    { name: 'rig', createProtocol: () => new PusProtocol([obc, comms]), build },
    {
      seed,
      start,
      isRadioOnly: true,
      monitors: { monitors: [], actions: [] },
    },
  );
  rig.sat.run('100ms');
  return rig;
}
