import type { Elements } from '../astro/elements.js';
import type { Station } from '../astro/station.js';
import type { Microseconds } from '../core/time.js';
import type { Ground, GroundLink } from '../ground/ground.js';
import type { GroundMission } from '../ground/operations.js';
import type { RadioSecurity } from '../ground/radio/terminal.js';
import type { Framing } from '../protocol/framing/framing.js';
import type { RecoveryPolicy } from '../protocol/recovery-policy.js';
import type { SerialLine } from '../sim/buses/serial-line.js';
import type { ProgramImage } from '../sim/cortex-m/image.js';
import type { ChipSpec } from '../sim/cortex-m/peripheral.js';
import type { Deployable } from '../sim/devices/burn-wire.js';
import type { Battery } from '../sim/power/battery.js';
import type { Space } from '../sim/space/space.js';
import type { World } from '../sim/world.js';
import type { CampaignPlan } from './campaign-plan.js';
import type { Invariant } from './invariants.js';
import type { FlyableNode } from './flyable.js';

/** Something that is stowed for launch. */
export interface DeployablePart {
  readonly name: string;
  readonly kind: 'antenna' | 'other';
  isDeployed(): boolean;
}

/** The truth about a spacecraft in orbit, for the console's map and the budgets. */
export interface InOrbit {
  readonly space: Space;
  readonly station: Station;
  readonly battery?: Battery;
  /** The qualified names of the parameters that report its estimate of the attitude quaternion. */
  readonly attitudeParameters?: readonly [w: string, x: string, y: string, z: string];
  readonly deployables?: readonly DeployablePart[];
}

/** A mission's hardware with its flight code installed. */
export interface Spacecraft {
  /** The lines that something outside can be plugged into. The ground uses `umbilical`. */
  readonly links: { readonly umbilical: GroundLink } & Readonly<Record<string, GroundLink>>;
  readonly orbit?: InOrbit;
  /** What it is really doing, in a word. */
  mode(): string;
  invariants(ground: Ground): readonly Invariant[];
}

/** How one run of a mission differs from another. */
export interface Setup {
  policyOf(node: string): RecoveryPolicy;
  /** Without them, the mission's own orbit. */
  readonly elements?: Elements;
  /** Without it, the mission's own ground station. */
  readonly station?: Station;
  /** True to start with deployment and detumbling over. */
  readonly isCommissioned: boolean;
  /** For a mission with a radio. Without it, the demo key. */
  readonly radioSecurity?: RadioSecurity;
  /** For nodes of `Mission.chips`: programs in place of their own. */
  readonly firmware?: ReadonlyMap<string, ProgramImage>;
  /** For each `Microcontroller`. */
  readonly skipsWaiting?: boolean;
}

/** One satellite: all that the commands of `flatsat` need to fly, break and judge it. */
export interface Mission extends GroundMission {
  /** FMEAs as CSV text, by name. The first is the default. */
  readonly failureSheets: Readonly<Record<string, string>>;
  /** Rows that stand beside each of its own FMEAs, but for what that one has too. As CSV. */
  readonly partFmea?: string;
  /** Whether it flies an orbit, and so takes elements. */
  readonly isInOrbit?: boolean;
  /** How long it needs to settle before a failure is tried on it: 10 s unless given. */
  readonly warmUp?: Microseconds;
  /** The speed at which it is best watched: 1 unless given. */
  readonly liveSpeed?: number;
  /** What a fault campaign needs to know beyond faults and dictionary. */
  readonly campaign?: CampaignPlan;
  /** The nodes that `flatsat fly` can run on a real computer, by name. */
  readonly flyable?: Readonly<Record<string, FlyableNode>>;
  /** The chip of each node that can be given firmware. */
  readonly chips?: Readonly<Record<string, ChipSpec>>;
  /** The nodes that run a firmware file, and so take no monitor sheet. */
  readonly firmwareNodes?: readonly string[];
  /** Set by `withFirmware`: the mission that its sheets were written for. */
  readonly original?: Mission;
  build(world: World, setup: Setup): Spacecraft;
}

export function deployablesOf(
  kind: DeployablePart['kind'],
  devices: readonly Deployable[],
): DeployablePart[] {
  return devices.map((device) => ({
    name: device.part.name,
    kind,
    isDeployed: () => device.isDeployed,
  }));
}

/** The end of a serial line that faces away from its node. The line then belongs to the bench, and so do its faults. */
export function farEndOf(line: SerialLine, framing: Framing, maxPacketBytes: number): GroundLink {
  line.part.faultKind = 'environment';
  return {
    framing,
    maxPacketBytes,
    received: line.fromNode.delivered,
    write: (bytes) => line.toNode.write(bytes),
  };
}
