import type { Simulation } from '../../spacecraft/simulation.js';

/** One fact about the satellite, such as `obc.mode is safe`. */
export interface Fact {
  /** Absent for the spacecraft as a whole. */
  readonly computer?: string;
  readonly text: string;
}

/** By the name of what each tells of. */
export type State = ReadonlyMap<string, Fact>;

/** What differs in kind and not in degree: the mode, which computers run, and their flags and labels. */
export function stateOf({ world, ground, spacecraft }: Simulation): State {
  const state = new Map<string, Fact>([['', { text: `its mode is ${spacecraft.mode()}` }]]);
  for (const computer of world.computers.keys()) {
    const isRunning = world.truth.get(`${computer}.running`)?.read() === true;
    state.set(computer, { computer, text: `${computer} ${isRunning ? 'runs' : 'does not run'}` });
  }
  for (const [name, { node, parameter }] of ground.readings) {
    const { kind } = parameter.type;
    const shown = world.onBoard.parameters.get(node);
    const isDiscrete = kind === 'boolean' || kind === 'enumeration';
    const value = isDiscrete && shown?.isRunning() === true ? shown.peek(parameter.id) : undefined;
    if (value !== undefined)
      state.set(name, { computer: shown?.computer, text: `${name} is ${String(value)}` });
  }
  return state;
}

export const differences = (state: State, control: State): Fact[] =>
  [...state].filter(([name, { text }]) => control.get(name)?.text !== text).map(([, fact]) => fact);
