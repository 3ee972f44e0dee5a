import { toSeconds } from '../../core/time.js';
import type { Board } from '../../hal/board.js';
import { RadioKey } from '../../protocol/radio/envelope.js';
import { dieThermometer } from '../../sim/devices/die-thermometer.js';
import { addSwitchFor } from '../../sim/devices/power-switch.js';
import type { Life } from '../../sim/life.js';
import type { Processor } from '../../sim/processor.js';
import { type Band, UHF } from '../../sim/radio/bands.js';
import { GroundSite } from '../../sim/radio/ground-site.js';
import { MorseTransmitter } from '../../sim/radio/morse-transmitter.js';
import { RadioDevice } from '../../sim/radio/radio.js';
import { StationModem } from '../../sim/radio/station-modem.js';
import type { UpsatStation } from '../ground/station.js';
import { links } from '../links.js';
import { addComputer, type UpsatPlatform } from '../platform.js';
import type { CommsPorts } from './flight/board.js';

const node = 'comms';
const BOARD_WATTS = 0.1;
/** How much warmer than the frame the board runs. */
const SELF_HEATING_CELSIUS = 8;

/** Frequencies and rates are UPSat's. Powers, gains and the antenna's pattern are typical ones. */
const BAND: Band = {
  ...UHF,
  about: 'A transceiver: down on 435.77 MHz at 9600 baud, up on 145.835 MHz at 1200',
  upBitsPerSecond: 1200,
  down: { ...UHF.down, frequencyHz: 435.77e6 },
  up: {
    frequencyHz: 145.835e6,
    transmitPowerW: 25,
    transmitGainDbi: 10,
    receiveGainDbi: 2,
    otherLossesDb: 7,
    sensitivityDbm: -110,
  },
  idlePowerW: 0.1,
};

export interface CommsHardware {
  readonly computer: Processor;
  readonly radio: RadioDevice;
  readonly morse: MorseTransmitter;
  readonly station: UpsatStation;
}

/** The node with its radio, and the ground station at the far end. */
export function addComms(
  platform: UpsatPlatform,
  options: {
    readonly isAntennaOut: () => boolean;
    readonly boot: (board: Board & CommsPorts, life: Life) => void;
    readonly band?: Band;
  },
): CommsHardware {
  const { world, setup, space, battery, rails, lines, structure } = platform;
  const { isAntennaOut, boot, band = BAND } = options;
  const site = new GroundSite(world, space, platform.station);
  const name = 'radio';
  const supply = addSwitchFor(world, name, { node, upstream: rails.comms });
  const spend = (joules: number): void => battery.spend(joules);
  const radio = new RadioDevice(world, { name, node, supply, band, site, isAntennaOut, spend });
  const morse = new MorseTransmitter(world, {
    name: 'cw',
    node,
    canRadiate: () => radio.canRadiate,
    onMark: (length) => spend(band.sendingPowerW * toSeconds(length)),
  });
  const thermometer = dieThermometer(world, {
    name: 'comms-sensor',
    node,
    trueCelsius: () => structure.celsius + SELF_HEATING_CELSIUS,
  });
  const secretDigest = (setup.radioSecurity?.key ?? new RadioKey()).digest;
  const computer = addComputer(world, {
    name: node,
    about: 'The controller of the radio',
    supply: rails.comms,
    watts: BOARD_WATTS,
    boot(board, life) {
      const obc = lines.comms.farPort(life);
      const ports = { obc, radio: radio.port(life), morseKey: morse.port(life), thermometer };
      boot({ ...board, ...ports, secretDigest }, life);
    },
  });
  return {
    computer,
    radio,
    morse,
    station: links.radio.createTerminal(new StationModem(world, site, radio)),
  };
}
