import type { Codec, RecordLayout } from '../../core/layout/index.js';
import type { FirmwareContract } from '../../flight/boot/firmware.js';
import type { Provider } from '../../flight/pus/serve.js';
import type { NodePlan } from '../../flight/runtime/declared-node.js';
import type { Entries, RunningNode } from '../../flight/runtime/running-node.js';
import type { Ground } from '../../ground/ground.js';
import type { Board } from '../../hal/board.js';
import type { Service } from '../../protocol/pus/service.js';
import type { Callsigns } from '../../protocol/radio/lanes.js';
import type { World } from '../../sim/world.js';
import type { CampaignPlan, Flight, Probe, Waiver } from '../campaign-plan.js';
import type { Invariant } from '../invariants.js';
import type { InOrbit } from '../mission.js';
import type { Devices, ModelsOf, PortsOf } from './device.js';
import type { Site } from './site.js';

/** The simulator's truth, as one contribution sees it. */
export interface Observed<Own = Devices> {
  readonly world: World;
  readonly site: Site;
  /** The simulated side of its devices. */
  readonly models: ModelsOf<Own>;
}

/** By name. */
type Invariants<Context> = Readonly<Record<string, (context: Context) => Omit<Invariant, 'name'>>>;

/** All that one concern adds to its node. A part gives one, and so does the node's own declaration. */
export interface Contribution<
  Own extends Devices = Devices,
  OwnEntries extends Entries = Entries,
  State = object,
> {
  readonly devices?: Own;
  readonly dictionary?: OwnEntries;
  /** Fields that outlast resets and SEUs, in `node.state`. */
  readonly state?: {
    readonly layout: Codec<State> & Pick<RecordLayout, 'fields'>;
    readonly initial: NoInfer<State>;
  };
  /** Beside ST[01, 03, 05, 08, 12, 17, 19]. For a bare table, `boot` gives the provider to `node.serve`. */
  readonly services?: readonly (Provider | Service)[];
  /** Runs before the kernel starts, and may swap ports. If it returns nothing, the boot ends there. */
  prepare?(board: Board & PortsOf<Own>, plan: NodePlan): Board | undefined;
  /** Runs at every boot. A reset throws away all that it builds. */
  boot?(board: Board & PortsOf<Own>, node: RunningNode<OwnEntries, State>): void;

  /** Rows of the monitor sheet, without their ids. They stand unless the team's sheet watches that parameter. */
  readonly monitors?: readonly string[];
  /** Rows of the FMEA, without their ids. They stand unless the team's FMEA injects that fault. */
  readonly fmea?: readonly string[];
  /** Checked in every flight. */
  readonly invariants?: Invariants<Observed<Own> & { readonly ground: Ground }>;
  /** Checked by the judge only, since an operator may break them on purpose. */
  readonly judged?: Invariants<Flight>;
  /** Invariants that this spacecraft does not have are left out of `breaks`. */
  readonly waivers?: readonly Waiver[];
  readonly campaign?: Pick<CampaignPlan, 'faults' | 'commands' | 'activities'> & {
    readonly probe?: Partial<Probe>;
  };

  /** Those of its parameters that views and reports show first. */
  readonly keyParameters?: readonly string[];
  /** Those that report its estimate of the attitude quaternion. */
  readonly attitudeParameters?: InOrbit['attitudeParameters'];
  /** For a truth of the simulator, the parameter that is meant to follow it. */
  readonly measures?: Readonly<Record<string, string>>;
  /** What the spacecraft is really doing, in a word. */
  mode?(observed: Observed<Own>): string;
  /** What an image that the ground uploads must offer. */
  readonly firmwareContract?: FirmwareContract;
  readonly callsigns?: Callsigns;
}

/** Has the compiler carry a contribution's devices, entries and state into its `boot`. */
export function contribute<
  const Own extends Devices,
  const OwnEntries extends Entries,
  State extends object,
>(contribution: Contribution<Own, OwnEntries, State>): Contribution {
  return contribution as unknown as Contribution;
}
