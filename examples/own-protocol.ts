// A mission with a protocol of its own: one byte tells the kind of packet, and its fields follow.
// Try `flatsat sim examples/own-protocol.ts --for 5s`, or `flatsat export xtce` with the same path.
import {
  decode,
  defineDictionary,
  encode,
  type Mission,
  record,
  type RecordLayout,
  seconds,
  type Siblings,
  u8,
  u16,
} from 'flatsat';
import { type Board, serialLink, startNode, type Uart } from 'flatsat/flight';
import {
  type CommandType,
  type Meaning,
  type MissionLinks,
  type MissionProtocol,
  type Packet,
  XtceCommands,
  XtceTelemetry,
} from 'flatsat/ground';
import { cobs, type Damage, type Parameter } from 'flatsat/protocol';
import { Processor, SerialLine } from 'flatsat/sim';
import { farEndOf } from 'flatsat/verify';

const links = {
  umbilical: { framing: cobs, maxPacketBytes: 16, baud: 9600 },
} satisfies MissionLinks;
const { framing, maxPacketBytes, baud } = links.umbilical;

const dictionary = defineDictionary({
  apid: 1,
  parameters: { level: { id: 0, type: u16, about: 'As it was last set' } },
});

const parameter = dictionary.parameters.get('level') as Parameter;

// A command's `tag` comes back in its receipt, by which the ground knows that it is done.
const KINDS = { status: 1, done: 2, setLevel: 3 };
const status = record({ level: parameter.type });
const done = record({ tag: u8 });
const setLevel: CommandType = {
  ...{ name: 'setLevel', node: dictionary.name, label: 'kind 3', about: 'Set the level' },
  args: record({ to: u16 }),
  dangerous: false,
};

function packetOf(
  bytes: Uint8Array,
  name: string,
  layout: RecordLayout,
  meaningOf: (values: Siblings) => Meaning,
): Packet | Damage {
  const isCommand = name === setLevel.name;
  const dataOffset = isCommand ? 2 : 1;
  const decoded = decode(layout, bytes.subarray(dataOffset));
  if (!decoded.ok)
    return { ok: false, kind: 'length', reason: `${name}: ${decoded.error.message}` };
  return {
    ...{ ok: true, bytes, name, node: dictionary.name, apid: dictionary.apid, sequenceCount: 0 },
    ...{ service: undefined, subtype: undefined, time: undefined, isCommand, isReply: false },
    ...{ layout, dataOffset, values: decoded.value, meaning: meaningOf(decoded.value) },
  };
}

function describe(): ReturnType<MissionProtocol['describe']> {
  const telemetry = new XtceTelemetry(dictionary.parameters.values());
  telemetry.container({ name: 'packet', entries: telemetry.message('', { kind: u8 }) });
  for (const [name, { fields }] of [
    ['status', status],
    ['done', done],
  ] as const) {
    const entries = telemetry.message(name, fields, undefined, { holdsSamples: true });
    telemetry.container({ name, entries, base: { name: 'packet', when: [['kind', KINDS[name]]] } });
  }
  const commands = new XtceCommands();
  const header = [
    { name: 'kind', bits: 8, value: KINDS.setLevel },
    { name: 'tag', bits: 8 },
  ];
  commands.add({ name: setLevel.name, about: setLevel.about, header, layout: setLevel.args });
  return { telemetry, commands };
}

function createProtocol(): MissionProtocol {
  let commandsMade = 0;
  return {
    dictionaries: [dictionary],
    commands: [setLevel],
    encode: ({ args }, values) =>
      Uint8Array.of(KINDS.setLevel, commandsMade++ % 256, ...encode(args, values)),
    keyOf: ([, tag = 0]) => tag,
    decode(bytes) {
      switch (bytes[0]) {
        case KINDS.status:
          return packetOf(bytes, 'status', status, ({ level }) => ({
            samples: [{ parameter, value: Number(level) }],
          }));
        case KINDS.done:
          return packetOf(bytes, 'done', done, ({ tag }) => ({
            verification: { commandKey: Number(tag), stage: 'completed', isOnly: true },
          }));
        case KINDS.setLevel:
          return packetOf(bytes, setLevel.name, setLevel.args, () => ({}));
        default:
          return { ok: false, kind: 'header', reason: 'its kind is unknown' };
      }
    },
    describe,
  };
}

function boot(board: Board, uart: Uart): void {
  const node = startNode(board, dictionary);
  const { level } = node.parameters;
  const link = serialLink(uart, framing, maxPacketBytes);
  node.every({ period: seconds(1) }, () => {
    link.send(Uint8Array.of(KINDS.status, ...encode(status, { level: level.get() })));
  });
  link.received.subscribe(([kind, tag = 0, ...rest]) => {
    const args = decode(setLevel.args, Uint8Array.from(rest));
    if (kind !== KINDS.setLevel || !args.ok) return;
    level.set(Number(args.value.to));
    link.send(Uint8Array.of(KINDS.done, tag));
  });
}

const mission: Mission = {
  name: 'own-protocol',
  about: 'One computer that speaks no standard',
  keyParameters: ['level'],
  monitorSheets: { none: 'id,parameter,valid when,interval,repetitions,nominal,event,action' },
  failureSheets: {},
  links,
  createProtocol,
  build(world) {
    const node = dictionary.name;
    const line = new SerialLine(world, { name: 'umbilical', about: 'To the ground', node, baud });
    new Processor(world, {
      name: node,
      about: 'The computer',
      boot: (board, life) => boot(board, line.port(life)),
    });
    return {
      links: { umbilical: farEndOf(line, framing, maxPacketBytes) },
      mode: () => 'nominal',
      invariants: () => [],
    };
  },
};

export default mission;
