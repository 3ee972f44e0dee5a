import { recordOf, seconds } from '../../../../core/index.js';
import {
  Channel,
  FILES,
  IS_FINISHED,
  MODE,
  type PowerSwitch,
  SELF_TESTS,
  showAnswering,
} from '../../../../flight/index.js';
import { type UnitName, UNITS } from '../dictionary.js';
import {
  type ExperimentPorts,
  Experiments,
  type PayloadNode,
  STEP_SECONDS,
} from './experiments.js';

type PayloadBoard = Readonly<Record<UnitName, PowerSwitch>> & {
  readonly fluidics: ExperimentPorts;
};

/** Making room in a full flash can take a while. */
const STEPPING = { period: seconds(STEP_SECONDS), offset: seconds(2), deadline: seconds(60) };

export function boot(board: PayloadBoard, node: PayloadNode): void {
  const { status, parameters } = node;
  const { fluidics } = board;
  const units = recordOf(UNITS, (name) => new Channel(board[name], true));
  const experiments = new Experiments(node, fluidics, node.use(FILES));
  node.every({ name: 'experiment', ...STEPPING }, () =>
    experiments.step(status.latest(MODE) === 'science'),
  );
  for (const name of UNITS)
    showAnswering(parameters[`${name}Status`], () => fluidics[name].responds());
  status.share(IS_FINISHED, () => experiments.isFinished);
  node.onBeat(() => {
    const isOver = experiments.isFinished && (status.latest(MODE) ?? 'science') !== 'science';
    return isOver ? experiments.endSpell() : undefined;
  });
  node.provide({ restartUnit: ({ unit }) => units[unit].cycle() });
  node.use(SELF_TESTS).push(() => UNITS.every((name) => fluidics[name].responds()));
}
