import { bool, bytes, noted, u8 } from '../../core/layout/index.js';
import { minutes } from '../../core/time.js';
import { defineDictionary } from '../../protocol/dictionary.js';
import { commonEvents, commonParameters, DIAGNOSTICS, words } from '../common-entries.js';
import { DEVICE, FUNCTION, FUNCTION_SERVICE, setCommand } from '../dialect/functions.js';
import { STRUCTURE } from '../dialect/housekeeping.js';
import { APP } from '../dialect/ids.js';
import { i16le, u16le, u32le, withNames } from '../dialect/numbers.js';
import { SECRET_BYTES, SWITCH_WORDS } from '../dialect/radio.js';
import { command, dangerous, defineService, selectedBy } from '../dialect/service.js';
import { WOD_SCALES } from '../dialect/wod.js';

/** WOD and extended WOD by turns. */
export const USUAL_PATTERN = 0xaa;

export const dictionary = defineDictionary({
  name: 'comms',
  apid: APP.comms,
  parameters: {
    ...commonParameters,
    celsius: { id: 0, type: WOD_SCALES.celsius, unit: '°C', about: 'Of the radio’s board' },
    transmitter: { id: 1, type: withNames(u32le, SWITCH_WORDS), about: 'The stored switch word' },
    pattern: { id: 2, type: u8, about: 'A bit for each beacon slot that has extended WOD' },
    receiveFailures: { id: 3, type: u16le, about: 'Frames that held no sound command' },
    crcFailures: { id: 4, type: u16le, about: 'Packets whose checksum was wrong' },
    sendFailures: { id: 5, type: u16le, about: 'Frames that the transceiver did not take' },
    framesSent: { id: 6, type: u16le, about: 'Frames sent' },
    framesReceived: { id: 7, type: u16le, about: 'Frames received and understood' },
    lastSendError: { id: 8, type: i16le, about: 'The code of the last failure to send' },
    lastReceiveError: { id: 9, type: i16le, about: 'The code of the last failure to receive' },
    wrongAddresses: { id: 10, type: u16le, about: 'Frames for another callsign' },
    isRadioSilent: { id: 11, type: bool, about: 'The transceiver does not answer' },
    groundSilence: { id: 12, type: u32le, unit: 's', about: 'Since a frame was last received' },
  },
  events: {
    ...commonEvents,
    transmitterSwitched: {
      id: 5,
      severity: 'medium',
      about: 'The ground has switched the transmitter',
      data: { isOn: bool },
    },
    radioSilent: { id: 20, severity: 'high', about: 'The transceiver does not answer' },
    groundSilent: { id: 21, severity: 'low', about: 'The ground has not been heard for long' },
    radioLost: { id: 22, severity: 'high', about: 'Its own switch does not bring it back' },
  },
  housekeeping: {
    health: {
      id: STRUCTURE.health,
      about: 'The part of COMMS in WOD',
      period: minutes(1),
      parameters: ['celsius'],
    },
    extendedHealth: {
      id: STRUCTURE.extendedHealth,
      about: 'The part of COMMS in extended WOD',
      period: minutes(1),
      parameters: [
        ...words(
          'tick resetSource assertionFile assertionLine transmitter pattern receiveFailures',
        ),
        ...words('crcFailures sendFailures framesSent framesReceived lastSendError'),
        ...words('lastReceiveError wrongAddresses'),
      ],
    },
    diagnostics: {
      id: STRUCTURE.diagnostics,
      about: 'Counters, on request',
      period: 0,
      parameters: [...DIAGNOSTICS, 'isRadioSilent', 'groundSilence'],
    },
  },
});

export const commsFunctions = defineService(FUNCTION_SERVICE, {
  setPattern: setCommand('pattern', 'Choose which beacons are extended WOD', {
    pattern: noted(u8, 'Bit k for slot k of eight; at most four bits'),
  }),
  transmitterOff: selectedBy(
    [FUNCTION.off, DEVICE.transceiver],
    dangerous(command(1, 'Stop all sending, through reboots', { secret: bytes(SECRET_BYTES) })),
  ),
  transmitterOn: selectedBy([FUNCTION.on, DEVICE.transceiver], command(1, 'Send again', {})),
  restartRadio: selectedBy(
    [FUNCTION.reset, DEVICE.transceiver],
    command(1, 'Switch the transceiver off and on again', {}),
  ),
});
