import { BoundedQueue, seconds, toRaw, toSeconds } from '../../../../core/index.js';
import {
  BootCounter,
  Channel,
  CommandGate,
  keepCritical,
  KeptTimer,
  type Memory,
  partitions,
  RADIO_AT_LAUNCH,
  radioState,
  type Transceiver,
} from '../../../../flight/index.js';
import {
  Lanes,
  type RadioKey,
  readLinkMessage,
  type RecoveryPolicy,
} from '../../../../protocol/index.js';
import { health } from '../../dictionary.js';
import { MeshNode, type MeshNodeBoard } from '../../flight/mesh-node.js';
import { CALLSIGNS, ENDPOINTS, withSource } from '../../wire.js';
import {
  COM_PACKETS,
  type dictionary,
  isPaced,
  pacingCommands,
  profile,
  radioCommands,
} from '../dictionary.js';

interface ComBoard extends MeshNodeBoard {
  readonly radio: Transceiver;
  readonly fram: Memory;
  /** Loaded before launch, where no command can read it. */
  readonly key: RadioKey;
}

type Com = MeshNode<typeof dictionary.spec>;

/** Sends what is addressed to the ground, and tells CDHS each time that one of its packets has left. */
function startTransmitter({ node, mesh, peers }: Com, radio: Transceiver, lanes: Lanes): void {
  const { sent, dropped } = node.parameters;
  const waiting = new BoundedQueue<Uint8Array>(COM_PACKETS);
  // A frame waits for a busy channel for as long as the other end likes.
  const task = node.onDemand({ name: 'transmitter', deadline: Infinity }, function* () {
    for (let packet = waiting.peek(); packet; packet = waiting.peek()) {
      yield* radio.transmit(lanes.frame('live', packet));
      waiting.shift();
      sent.increment();
      if (isPaced(packet)) peers.tell('cdhs', pacingCommands.readyToSend, {});
    }
  });
  mesh.outlets.set(ENDPOINTS.ground, (packet) => {
    task.runAt();
    if (waiting.push(packet)) return true;
    dropped.increment();
    return false;
  });
}

export function bootCom(board: ComBoard, policy: RecoveryPolicy): void {
  const com = new MeshNode(board, profile);
  const { node, mesh } = com;
  const { parameters } = node;
  const { radio } = board;
  const areas = partitions(board.fram, {
    radio: 3 * board.fram.blockBytes,
    boots: 2 * board.fram.blockBytes,
  });
  const state = keepCritical(node, areas.radio, {
    layout: radioState,
    initial: RADIO_AT_LAUNCH,
    scrubPeriod: seconds(60),
  });
  const boots = new BootCounter(areas.boots);
  const lanes = new Lanes(CALLSIGNS);
  const power = new Channel(radio.power, true);
  const gate = new CommandGate(node, board.key, state);
  const idle = new KeptTimer(board, 0);

  startTransmitter(com, radio, lanes);
  radio.onReceive((frame) => {
    const heard = lanes.read(frame);
    if (heard?.lane !== 'command') return;
    parameters.received.increment();
    gate.offer(heard.info);
  });
  gate.passed.subscribe((packet) => {
    idle.restart();
    // A plain station's calls are no packets. They only show that the receiver works.
    if (!readLinkMessage(packet)) mesh.admit(withSource(packet, ENDPOINTS.ground));
  });

  parameters.reboots.set(boots.count);
  node.onDemand({ name: 'boot count' }, () => boots.increment()).runAt();
  parameters.radioStatus.source = () => toRaw(health, radio.isAnswering() ? 'ok' : 'silent');
  parameters.groundSilence.source = () => gate.silentSeconds;
  parameters.idleTime.source = () => Math.floor(toSeconds(idle.elapsed));
  node.every({ name: 'idle time', period: seconds(5) }, () => idle.keep());
  parameters.framesForged.source = () => state.value.forged;
  parameters.framesReplayed.source = () => state.value.replayed;
  com.serve(radioCommands, {
    restartRadio() {
      idle.restart();
      return power.cycle();
    },
  });
  com.watch(policy);
}
