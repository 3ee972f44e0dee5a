import { demoSecurity, type RadioTerminal } from '../../../ground/index.js';
import {
  type Band,
  fram,
  GroundSite,
  LoadSwitch,
  MemoryChip,
  Processor,
  RadioDevice,
  StationModem,
  UHF,
} from '../../../sim/index.js';
import { links } from '../links.js';
import { type EstcubePlatform, WATCHDOG_TIMEOUT } from '../platform.js';
import { bootCom } from './flight/boot.js';

const node = 'com';
const BOARD_WATTS = 0.06;
const frequencyHz = 437.505e6;

/** Half a watt from the satellite, and four Yagis on the ground. */
const BAND: Band = {
  ...UHF,
  about: 'A UHF transceiver: 437.505 MHz, AX.25 at 9600 baud',
  down: { ...UHF.down, frequencyHz, transmitPowerW: 0.5, receiveGainDbi: 21 },
  up: UHF.up && { ...UHF.up, frequencyHz, transmitGainDbi: 21 },
  idlePowerW: 0.1,
  sendingPowerW: 1.6,
};

/** The node with its radio, and the ground station at the far end. */
export function addCom(platform: EstcubePlatform): { computer: Processor; station: RadioTerminal } {
  const { world, space, setup, battery, channels, lines } = platform;
  const security = setup.radioSecurity ?? demoSecurity();
  const site = new GroundSite(world, space, platform.station);
  const supply = new LoadSwitch(world, {
    name: 'uhf-switch',
    about: 'The transceiver’s supply',
    node,
    upstream: channels.com,
  });
  const spend = (joules: number): void => battery.spend(joules);
  const radio = new RadioDevice(world, { name: 'uhf', node, supply, band: BAND, site, spend });
  const memory = new MemoryChip(world, {
    name: 'com-fram',
    about: 'It keeps the counters of boots and commands',
    node,
    model: fram({ sizeBytes: 5 * 256, blockBytes: 256 }),
  });
  const computer = new Processor(world, {
    name: node,
    about: 'The radio’s controller',
    supply: channels.com,
    watts: BOARD_WATTS,
    watchdogTimeout: WATCHDOG_TIMEOUT,
    losesTime: true,
    boot(board, life) {
      const neighbours = {
        cdhs: lines['icp-cdhs-com'].farPort(life),
        eps: lines['icp-eps-com'].farPort(life),
      };
      const ports = {
        neighbours,
        radio: radio.port(life),
        fram: memory.port(life),
        key: security.key,
      };
      bootCom({ ...board, ...ports }, setup.policyOf(node));
    },
  });
  const station = links.radio.createTerminal(new StationModem(world, site, radio), {
    security,
    now: () => world.steadyTime,
  });
  return { computer, station };
}
