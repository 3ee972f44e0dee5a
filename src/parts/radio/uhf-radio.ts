import { InputError, quote } from '../../core/errors.js';
import { bool, toRaw, u32 } from '../../core/layout/index.js';
import type { Sequence } from '../../core/sequence.js';
import { hours, minutes } from '../../core/time.js';
import { PacketFilter } from '../../flight/pus/packet-filter.js';
import type { Pus } from '../../flight/pus/serve.js';
import { Radio } from '../../flight/radio/radio.js';
import { RADIO_AT_LAUNCH, radioState } from '../../flight/radio/radio-state.js';
import { RadioWay } from '../../flight/radio/radio-way.js';
import type { SharedLink } from '../../flight/radio/shared-link.js';
import { IS_DEPLOYED, MODE } from '../../flight/runtime/facts.js';
import type { Transceiver } from '../../hal/radio.js';
import type { Callsigns } from '../../protocol/radio/lanes.js';
import { type Band, S_BAND, UHF } from '../../sim/radio/bands.js';
import { type RunningNode } from '../../flight/runtime/running-node.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import type { NodeOutline, Outline } from '../../spacecraft/declaration/outline.js';
import { health, showAnswering } from '../../flight/runtime/entries.js';
import { powerCycleAction, safeModeAction } from '../names.js';
import { fram } from '../memories/fram.js';
import { modeLayoutOf } from '../modes/modes.js';
import { keepsWorking } from '../power/single-nodes.js';
import { SELF_TESTS } from '../../flight/runtime/facilities.js';
import { checkRange } from '../ranges.js';
import { radios } from './hardware.js';
import { isToldToBeSilent, radioWaivers, staysSilent } from './judging.js';
import { linkWithinNode, RADIO_WAY, radioWay } from './radio-way.js';
import { checkOptions, fields, FLAG, NUMBER, TEXT } from '../../spacecraft/declaration/rules.js';

export interface UhfOptions {
  /** 9600 unless given. A slower link hears weaker signals. */
  readonly baud?: number;
  /** FLTSAT and GROUND unless given, which are made up. A real satellite has those of its licence. */
  readonly callsigns?: Callsigns;
  /** True to add a transmitter of 256 kbit/s, which brings stored packets down in nominal mode. */
  readonly withSBand?: boolean;
}

export const USUAL_CALLSIGNS: Callsigns = { satellite: 'FLTSAT', station: 'GROUND' };

const common = {
  parameters: {
    isInContact: { type: bool, about: 'Whether valid frames are coming up' },
    isTransmitterOn: { type: bool, about: 'False once the ground has ordered silence' },
    uhfStatus: { type: health, about: 'Whether the UHF transceiver answers' },
    groundSilence: {
      type: u32,
      unit: 's',
      about: 'Powered time since the last valid frame came up, through resets',
    },
    framesForged: {
      type: u32,
      about: 'Frames dropped since launch as unsigned, forged or altered',
    },
    framesReplayed: { type: u32, about: 'Frames dropped since launch for an old counter' },
    hasDemoKey: { type: bool, about: 'True if anyone can command it' },
  },
  events: {
    uhfSuspect: { severity: 'low', about: 'The UHF transceiver is silent' },
    uhfFailed: { severity: 'high', about: 'The UHF transceiver stays silent' },
    groundSilent: { severity: 'medium', about: 'No valid frame has come up for long' },
    groundLost: { severity: 'high', about: 'No valid frame has come up for days' },
    uhfLost: { severity: 'high', about: 'Its own switch does not bring UHF back' },
  },
  functions: {
    stopTransmitting: { about: 'Silence every radio, until ordered otherwise', dangerous: true },
    startTransmitting: { about: 'Let the radios transmit again' },
    restartRadios: { about: 'Power-cycle each radio' },
  },
} as const;

const ofSBand = {
  parameters: {
    isSBandOn: { type: bool, about: 'Whether the S-band transmitter is switched on' },
    sBandStatus: { type: health, about: 'Whether S-band answers while it is switched on' },
  },
  events: { sBandSuspect: { severity: 'low', about: 'The S-band transmitter is silent' } },
} as const;

function uhfAt(baud: number): Band {
  const gainDb = 10 * Math.log10(UHF.bitsPerSecond / checkRange('baud', baud, 1200, 38_400));
  const at = (link: Band['down']): Band['down'] => ({
    ...link,
    sensitivityDbm: link.sensitivityDbm - gainDb,
  });
  const about = `A UHF transceiver: 436.5 MHz, AX.25 at ${baud} baud`;
  return { ...UHF, about, bitsPerSecond: baud, down: at(UHF.down), up: UHF.up && at(UHF.up) };
}

function checkCallsigns({ satellite, station }: Callsigns): void {
  const odd = [satellite, station].find((each) => !/^[A-Z\d]{1,6}$/.test(each));
  if (odd !== undefined)
    throw new InputError(`${quote(odd)} is no callsign: use up to 6 capitals and digits`);
}

/** Straight to the radio, so that it is heard with the hub dead and the receiver deaf. */
function sendStatusAsBeacon({ downlink, profile }: Pus, radio: Radio): void {
  const { apid, housekeeping } = profile.dictionary;
  const beacons = new PacketFilter(profile.tailoring, [
    { list: 'types', path: [apid, 3, 25], every: 1 },
    { list: 'housekeeping', path: [apid, housekeeping.get('status')?.id ?? NaN], every: 1 },
  ]);
  downlink.generated.subscribe((packet) => {
    if (beacons.passes(packet)) radio.sendBeacon(packet);
  });
}

/** On a node that has power from ejection, only software can keep the silence. */
function silentUntil(isDeployed: () => boolean, radio: Transceiver): Transceiver {
  return {
    ...radio,
    *transmit(frame): Sequence {
      if (isDeployed()) yield* radio.transmit(frame);
    },
  };
}

function linkToHub(node: RunningNode, self: NodeOutline, { hub }: Outline): SharedLink {
  if (self !== hub) return node.shareLinkTo(hub.apid);
  const [near, far] = linkWithinNode();
  node.install(RADIO_WAY, new RadioWay(node, far));
  return near;
}

/** A UHF transceiver that takes signed commands, and sends the node's status as a beacon. */
export function uhfRadio(options: UhfOptions = {}): NodePart {
  checkOptions('uhfRadio', options, {
    baud: NUMBER,
    callsigns: fields({ satellite: TEXT, station: TEXT }, ['satellite', 'station']),
    withSBand: FLAG,
  });
  const { baud = UHF.bitsPerSecond, callsigns = USUAL_CALLSIGNS, withSBand = false } = options;
  return {
    name: 'uhfRadio',
    role: 'essential',
    requires: ['orbit', 'power'],
    needs: [fram()],
    needsOnHub: [radioWay()],
    serves: ['keeps-its-radio', 'keeps-its-link'],
    design(self, spacecraft) {
      checkCallsigns(callsigns);
      const { name, hasSpare } = self;
      const leader = spacecraft.tellerOf(MODE)?.node;
      const mode = leader === self ? undefined : modeLayoutOf(spacecraft);
      const modeShown = `${leader?.name ?? ''}Mode`;
      const isAlwaysOn = self === spacecraft.hub || self === spacecraft.eps;
      const mustWait = isAlwaysOn && spacecraft.tellerOf(IS_DEPLOYED) !== undefined;
      const parameters = {
        ...(mode && { [modeShown]: { type: mode, about: 'The mode, as it was last told' } }),
        ...common.parameters,
        ...(withSBand && ofSBand.parameters),
      };
      const events = { ...common.events, ...(withSBand && ofSBand.events) };
      // Its code is typed by the entries that every radio has.
      const dictionary: typeof common = { ...common, parameters, events };
      return contribute({
        devices: {
          radios: radios({ uhf: uhfAt(baud), sBand: withSBand ? S_BAND : undefined }, callsigns),
        },
        dictionary,
        state: { layout: radioState, initial: RADIO_AT_LAUNCH },
        boot({ radios: { uhf, sBand, key } }, node) {
          const { state, status, parameters: shown } = node;
          const isDeployed = (): boolean => !mustWait || status.latest(IS_DEPLOYED) === true;
          // Only this mode points the patch at the Earth.
          const isAllowed = (): boolean =>
            isDeployed() && (!leader || status.fresh(MODE) === 'nominal');
          const radio = new Radio(node, {
            main: mustWait ? silentUntil(isDeployed, uhf) : uhf,
            fast: sBand && { transmitter: sBand, isAllowed },
            ...{ hub: linkToHub(node, self, spacecraft), callsigns, key, state },
          });
          shown.hasDemoKey.set(key.isDemo);
          // Worked out only when a report or a monitor asks.
          shown.isInContact.source = () => Number(radio.isInContact);
          shown.isTransmitterOn.source = () => Number(state.value.isTransmitterOn);
          shown.groundSilence.source = () => radio.gate.silentSeconds;
          shown.framesForged.source = () => state.value.forged;
          shown.framesReplayed.source = () => state.value.replayed;
          showAnswering(shown.uhfStatus, () => uhf.isAnswering());
          if (mode)
            node.slot(modeShown).source = () => toRaw(mode, status.latest(MODE) ?? 'launch');
          if (sBand) {
            node.slot('isSBandOn').source = () => Number(radio.isFastOn);
            showAnswering(node.slot('sBandStatus'), () => !radio.isFastOn || sBand.isAnswering());
          }
          node.provide({
            stopTransmitting: () => radio.switchTransmitter(false),
            startTransmitting: () => radio.switchTransmitter(true),
            restartRadios: () => radio.restart(),
          });
          node.addGroundLink(radio);
          node.connected.subscribe((pus) => sendStatusAsBeacon(pus, radio));
          node.find(SELF_TESTS)?.push(() => uhf.isAnswering());
        },
        monitors: [
          'uhfStatus,,5 s,2,ok,uhfSuspect,restartRadios',
          'uhfStatus,,5 s,6,ok,uhfFailed,restartRadios',
          `uhfStatus,,5 s,36,ok,uhfLost,${powerCycleAction(spacecraft, name)}`,
          ...(withSBand ? ['sBandStatus,,5 s,2,ok,sBandSuspect,restartRadios'] : []),
          'groundSilence,,10 s,1,< 86400,groundSilent,restartRadios',
          `groundSilence,,10 s,1,< 259200,groundLost,${safeModeAction(spacecraft)}`,
        ],
        fmea: [
          `The UHF transceiver hangs,uhf.hang,15 s,25 s,${name}.uhfStatus = ok`,
          `The UHF transceiver latches up,uhf.latch-up,15 s,25 s,${name}.uhfStatus = ok`,
        ],
        invariants: {
          'obeys-no-intruder': ({ models, ground }) => models.radios.intruder.invariant(ground),
          'stays-silent': ({ world, ground }) => staysSilent(world, ground),
        },
        judged: {
          'keeps-its-radio': (flight) => keepsWorking(flight, hasSpare ? ['uhf'] : [name, 'uhf']),
        },
        waivers: radioWaivers(withSBand),
        campaign: {
          faults: { 'intruder.replay': { args: { after: [0, minutes(10)] } } },
          commands: ['restartRadios', 'stopTransmitting', 'startTransmitting'].map(
            (command) => `${name}.${command}`,
          ),
          // The command-loss timer takes a day with power, and a flat battery adds its own hours.
          probe: { longestRadioOutage: hours(31), isSilent: isToldToBeSilent },
        },
        callsigns,
      });
    },
  };
}
