import type { GroundLink } from '../../ground/index.js';
import { Processor, type SerialLine, type World } from '../../sim/index.js';
import { deployablesOf, farEndOf, type Setup, type Spacecraft } from '../../spacecraft/index.js';
import { bootCamera } from './camera/flight/boot.js';
import { addCdhs } from './cdhs/hardware.js';
import { addCom } from './com/hardware.js';
import { addEps } from './eps/hardware.js';
import { addInstruments, type Instruments, STRUCTURE } from './instruments/hardware.js';
import { links } from './links.js';
import { addPlatform, type EstcubePlatform, WATCHDOG_TIMEOUT } from './platform.js';
import { invariantsOf } from './invariants.js';

const CAMERA_WATTS = 0.08;

function addCamera(
  { world, setup, channels, lines, pins }: EstcubePlatform,
  instruments: Instruments,
): Processor {
  return new Processor(world, {
    name: 'camera',
    about: 'The camera’s controller',
    supply: channels.camera,
    watts: CAMERA_WATTS,
    watchdogTimeout: WATCHDOG_TIMEOUT,
    losesTime: true,
    boot(board, life) {
      const ports = {
        neighbours: { cdhs: lines['icp-cdhs-camera'].farPort(life) },
        timeMark: pins['camera-time-line'].input(life),
      };
      bootCamera({ ...board, ...ports }, instruments.cameraPorts(life), setup.policyOf('camera'));
    },
  });
}

const plugOf = (line: SerialLine): GroundLink =>
  farEndOf(line, links.umbilical.framing, links.umbilical.maxPacketBytes);

export function buildEstcube(world: World, setup: Setup): Spacecraft {
  const platform = addPlatform(world, setup, STRUCTURE);
  const { space, station, battery, lines } = platform;
  const instruments = addInstruments(platform);
  const eps = addEps(platform, instruments);
  const cdhs = addCdhs(platform, instruments);
  const com = addCom(platform);
  const camera = addCamera(platform, instruments);
  return {
    links: { umbilical: plugOf(lines.umbilical), pc2: plugOf(lines.pc2), radio: com.station },
    orbit: {
      space,
      station,
      battery,
      attitudeParameters: ['cdhs.qw', 'cdhs.qx', 'cdhs.qy', 'cdhs.qz'],
      deployables: deployablesOf('other', instruments.locks),
    },
    mode: () => (battery.isOn ? 'nominal' : 'off'),
    invariants: () => [...invariantsOf(platform, { eps, cdhs, camera }), ...instruments.invariants],
  };
}
