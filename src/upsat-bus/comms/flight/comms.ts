import { sha256 } from '@noble/hashes/sha2.js';
import { equalBytes } from '../../../core/bytes.js';
import { decode, record, u8 } from '../../../core/layout/index.js';
import type { Sequence } from '../../../core/sequence.js';
import { hours, type Microseconds, minutes, seconds, toSeconds } from '../../../core/time.js';
import { Topic } from '../../../core/topic.js';
import { KeptTimer } from '../../../flight/fdir/kept-timer.js';
import type { PacketLink } from '../../../flight/net/link.js';
import { Channel } from '../../../flight/power/channel.js';
import type { Critical } from '../../../flight/storage/critical.js';
import { parseAx25 } from '../../../protocol/radio/ax25.js';
import { isCommandPacket } from '../../../protocol/space-packet.js';
import { APP } from '../../dialect/ids.js';
import { u32le } from '../../dialect/numbers.js';
import {
  addresseeOf,
  EXTENDED_PACKET_BYTES,
  findFlaw,
  NORMAL_PACKET_BYTES,
  senderOf,
} from '../../dialect/packet.js';
import { SATELLITE, SWITCH_WORDS, switchCommand } from '../../dialect/radio.js';
import type { Profile } from '../../dialect/service.js';
import { announceBoot, keepState, pingEps } from '../../flight/duties.js';
import { sendEvents } from '../../flight/events.js';
import { IDLE_TIME, POOLS, type Way } from '../../flight/exchange.js';
import type { Ending } from '../../flight/request.js';
import { UpsatNode } from '../../flight/upsat-node.js';
import { uartLink } from '../../flight/uart-link.js';
import { commsFunctions, USUAL_PATTERN } from '../dictionary.js';
import { Beacons } from './beacons.js';
import type { CommsNode, CommsPorts } from './board.js';
import { cutsVitalPower } from './firewall.js';
import { Transmitter } from './transmitter.js';

const STATE = record({ switchWord: u32le, pattern: u8 });
const MOST_EXTENDED_SLOTS = 4;
const RECEIVE_ERRORS = { unsound: -56, checksum: -55 };
const SENSOR_PERIOD = seconds(5);
const RETRY_PERIOD = minutes(1);
/** Between two beacons, and clear of Morse. */
const RETRY_OFFSET = seconds(20);
/** A receiver that has lost lock cannot be told from a ground that has nothing to say. */
const LONGEST_UNHEARD = hours(1);

/** The radio's node: the way between ground and OBC, the beacons, and the transmitter's switch. */
export class Comms {
  readonly subsystem: UpsatNode;
  /** Takes packets for the ground that are too long for a frame. Without it they are dropped. */
  longWay: Way | undefined;
  private readonly state: Critical<{ readonly switchWord: number; readonly pattern: number }>;
  private readonly beacons: Beacons;
  private readonly radioLink: PacketLink;
  /** Since the last frame from the ground. */
  private readonly silence: KeptTimer;

  constructor(
    readonly node: CommsNode,
    profile: Profile,
    private readonly ports: CommsPorts,
  ) {
    this.silence = new KeptTimer(node.board, 0);
    const isAllowed = (): boolean => this.state.value.switchWord !== SWITCH_WORDS.off;
    const transmitter = new Transmitter(node, ports, isAllowed);
    const obc = uartLink(ports.obc, EXTENDED_PACKET_BYTES);
    const radio = (this.radioLink = {
      send: (packet: Uint8Array) => transmitter.send(packet),
      freeBytes: () => 0,
      received: new Topic<Uint8Array>(),
      damaged: new Topic<string>(),
    });
    const subsystem = (this.subsystem = new UpsatNode(node, profile, {
      pools: POOLS.large,
      links: [obc, radio],
      wayTo: (addressee, packet) => (addressee === APP.ground ? this.wayDown(packet) : obc),
    }));
    sendEvents(subsystem);
    this.state = keepState(subsystem, ports.memory, STATE, {
      switchWord: SWITCH_WORDS.on,
      pattern: USUAL_PATTERN,
    });
    this.beacons = new Beacons(node, subsystem, transmitter);
    ports.radio.onReceive((frame) => this.hear(frame));
    this.answerBench(obc);
    this.watchRadio();
    announceBoot(subsystem, ports.memory);
    pingEps(subsystem);
  }

  /** For all that comes from the ground, in a frame of its own or joined from parts. */
  admit(packet: Uint8Array): void {
    const { receiveFailures, crcFailures, lastReceiveError } = this.node.parameters;
    const flaw = findFlaw(packet);
    // Nobody on the air may speak as a node. A stranger's noise gets no answer.
    if (flaw || !isCommandPacket(packet) || senderOf(packet) !== APP.ground) {
      const isChecksum = flaw?.status === 'checksum';
      receiveFailures.increment();
      if (isChecksum) crcFailures.increment();
      lastReceiveError.set(RECEIVE_ERRORS[isChecksum ? 'checksum' : 'unsound']);
      return;
    }
    this.beacons.keepQuiet();
    if (cutsVitalPower(packet)) this.subsystem.dispatcher.refuse(packet, 'firewalled');
    else this.radioLink.received.publish(packet);
  }

  private wayDown(packet: Uint8Array): Way | undefined {
    return packet.length <= NORMAL_PACKET_BYTES ? this.radioLink : this.longWay;
  }

  private hear(bytes: Uint8Array): void {
    const { node } = this;
    const { framesReceived, wrongAddresses } = node.parameters;
    if (node.now() < IDLE_TIME) return;
    const frame = parseAx25(bytes);
    if (!frame.ok || frame.destination.callsign !== SATELLITE.callsign) {
      wrongAddresses.increment();
      return;
    }
    framesReceived.set((framesReceived.raw + 1) & 0xffff);
    this.silence.restart();
    const thrown = decode(switchCommand, frame.info);
    if (!thrown.ok) this.admit(frame.info);
    else {
      const secret = thrown.value.transmitter === 'off' ? thrown.value.secret : undefined;
      node.spawn({ name: 'switch' }, this.throwSwitch(secret));
    }
  }

  /** With a secret it switches off, and without one on. */
  private *throwSwitch(secret?: Uint8Array): Sequence<Ending> {
    if (secret && !equalBytes(sha256(secret), this.ports.secretDigest)) return 'denied';
    const switchWord = secret ? SWITCH_WORDS.off : SWITCH_WORDS.on;
    if (switchWord !== this.state.value.switchWord)
      this.node.raise('transmitterSwitched', { isOn: !secret });
    return yield* this.state.set({ switchWord });
  }

  /** A bench may speak as the ground through the umbilical. It then gets a copy of the answers. */
  private answerBench(obc: PacketLink): void {
    let isBench = false;
    this.subsystem.exchange.passing.subscribe(({ packet, from }) => {
      if (from && senderOf(packet) === APP.ground) isBench = from === obc;
      else if (!from && isBench && addresseeOf(packet) === APP.ground) obc.send(packet);
    });
  }

  private watchRadio(): void {
    const { node, ports, state, subsystem } = this;
    const { parameters } = node;
    const power = new Channel(ports.radio.power, true);
    parameters.transmitter.source = () => state.value.switchWord;
    parameters.pattern.source = () => state.value.pattern;
    subsystem.every('sensors', SENSOR_PERIOD, () => {
      parameters.celsius.set(ports.thermometer.read());
      parameters.isRadioSilent.set(!ports.radio.isAnswering());
      this.silence.keep();
      parameters.groundSilence.set(toSeconds(this.silence.elapsed));
    });
    // A reset cycles the transceiver too.
    let cycledAt: Microseconds = 0;
    const retry = (): Sequence | undefined => {
      const isUnheard = Math.min(this.silence.elapsed, node.now() - cycledAt) >= LONGEST_UNHEARD;
      if (!isUnheard && ports.radio.isAnswering()) return undefined;
      cycledAt = node.now();
      return power.cycle();
    };
    // A monitor acts once, so a transceiver that fails again before it is seen well would stay down.
    subsystem.every('retry', RETRY_PERIOD, retry, RETRY_OFFSET);
    subsystem.serve(commsFunctions, {
      setPattern: ({ pattern }) =>
        pattern.toString(2).replaceAll('0', '').length > MOST_EXTENDED_SLOTS
          ? 'data'
          : state.set({ pattern }),
      transmitterOff: ({ secret }) => this.throwSwitch(secret),
      transmitterOn: () => this.throwSwitch(),
      restartRadio: () => power.cycle(),
    });
  }
}
