import { InputError } from '../core/errors.js';
import { minutes, type Microseconds } from '../core/time.js';
import { Timeline } from '../core/timeline.js';
import { Topic } from '../core/topic.js';
import type { UnixTime } from '../core/utc.js';
import type { GroundLink } from './ground.js';
import type { MissionLinks, RadioSpec, TerminalSetup, UmbilicalSpec } from './links.js';
import type { GroundMission, Operations, Tracking } from './operations.js';
import { kissModem } from './radio/kiss-modem.js';
import { type StationRole } from './radio/modem-terminal.js';
import { kiss } from '../protocol/framing/kiss.js';
import { GroundTask } from './ground-task.js';
import { SENDERS } from './radio/senders.js';
import { demoSecurity, type RadioSecurity } from './radio/terminal.js';
import { type MonitorSheet, monitorSheetOf } from './sheets/monitor-sheet.js';
import { compilePolicy } from './sheets/policy.js';
import { TimedGround } from './timed-ground.js';

/** The station calls the satellite only for this long after it last heard it, to keep the band clear. */
const IN_VIEW_TIME = minutes(1);
/** The modem is made before the terminal, which knows the mission's own limit. */
const LONGEST_FRAME_BYTES = 2 ** 16;

export type Way = 'umbilical' | 'radio';

/** Two ends with nothing between them: what is written to one, the other receives at once. */
function crossed(like: UmbilicalSpec): [GroundLink, GroundLink] {
  const end = (received: Topic<Uint8Array>, sent: Topic<Uint8Array>): GroundLink => ({
    ...like,
    received,
    write(bytes) {
      sent.publish(bytes);
      return true;
    },
  });
  const [up, down] = [new Topic<Uint8Array>(), new Topic<Uint8Array>()];
  return [end(down, up), end(up, down)];
}

/** The mission's own terminal on a real modem, behind a link like the umbilical. */
function overRadio(
  timeline: Timeline,
  umbilical: UmbilicalSpec,
  radio: RadioSpec,
  setup: TerminalSetup,
): [ground: GroundLink, outside: GroundLink] {
  const [toModem, outside] = crossed({ framing: kiss, maxPacketBytes: LONGEST_FRAME_BYTES });
  let heardAt = -Infinity;
  const modem = kissModem(toModem, () => timeline.now - heardAt < IN_VIEW_TIME);
  const terminal = radio.createTerminal(modem, setup);
  const received = new Topic<Uint8Array>();
  for (const packets of [terminal.live, terminal.stored]) {
    packets.subscribe((packet) => {
      const isAcquired = !modem.isTracking();
      heardAt = timeline.now;
      if (isAcquired) modem.acquired.publish();
      received.publish(umbilical.framing.encode(packet));
    });
  }
  if (terminal.operate) new GroundTask(timeline, terminal.operate());
  let isTaken = false;
  const commands = umbilical.framing.deframer(umbilical.maxPacketBytes, {
    frame: (packet) => (isTaken = terminal.command(packet)),
    damage: () => undefined,
  });
  const write = (bytes: Uint8Array): boolean => {
    commands.push(bytes);
    return isTaken;
  };
  return [
    { ...umbilical, received, write },
    { ...outside, maxPacketBytes: terminal.maxPacketBytes },
  ];
}

export interface GroundStationOptions extends StationRole {
  readonly way: Way;
  /** The date at time zero. */
  readonly start: UnixTime;
  /** The name of one of the mission's sheets, or a sheet that has been read. */
  readonly monitors?: string | MonitorSheet;
  /** Without it, commands are signed with the demo key. */
  readonly radioSecurity?: RadioSecurity;
  readonly tracking?: Tracking;
}

/** The ground station of a real satellite. Nothing is simulated, and time only passes. */
export class GroundStation implements Operations {
  readonly timeline = new Timeline();
  readonly start: UnixTime;
  readonly tracking: Tracking | undefined;
  readonly monitors: MonitorSheet;
  readonly ground: TimedGround;
  /** Where the satellite's umbilical, or a KISS modem, is plugged in. */
  readonly outside: GroundLink & UmbilicalSpec;

  constructor(
    readonly mission: GroundMission,
    { umbilical, radio }: MissionLinks,
    options: GroundStationOptions,
  ) {
    const { way, start, keepsPackets, radioSecurity: security = demoSecurity() } = options;
    if (way === 'radio' && !radio)
      throw new InputError(`${mission.name} has no radio; name the link "umbilical"`);
    this.start = start;
    this.tracking = options.tracking;
    this.monitors = monitorSheetOf(mission, options.monitors);
    const now = (): UnixTime => start + this.now;
    const setup = { security, now, keepsPackets, sender: SENDERS.outside };
    const [link, outside] =
      way === 'radio' && radio
        ? overRadio(this.timeline, umbilical, radio, setup)
        : crossed(umbilical);
    this.outside = outside;
    const protocol = mission.createProtocol();
    const { actions } = compilePolicy(protocol, this.monitors);
    this.ground = new TimedGround(protocol, link, this.timeline);
    for (const { compiled } of actions) this.ground.expectStored(compiled);
  }

  get now(): Microseconds {
    return this.timeline.now;
  }
}
