import { InputError } from '../../core/errors.js';
import { record, u8 } from '../../core/layout/index.js';
import { ms, seconds } from '../../core/time.js';
import { Handover, type Side } from '../../flight/fdir/handover.js';
import { DeclaredNode, type NodePlan } from '../../flight/runtime/declared-node.js';
import { KEPT_TIME_MS } from '../../flight/runtime/facts.js';
import type { Board } from '../../hal/board.js';
import type { DigitalInput } from '../../hal/power.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { device } from '../../spacecraft/declaration/device.js';
import type { Site } from '../../spacecraft/declaration/site.js';
import { enumerationOf } from '../../flight/runtime/entries.js';
import { capitalised } from '../names.js';
import { CHANNELS } from '../power/channels.js';
import { watchLeaders } from './leaders.js';
import { HEARTBEATS, supervisor } from './supervisor.js';

const SELECTION_POLL = ms(100);
const side = enumerationOf(['a', 'b']);

interface Latch {
  selected: Side | undefined;
  allows(side: Side): boolean;
}

function latchOf(site: Site): Latch {
  const { hub, eps } = site.outline;
  const name = `${hub.name}-select`;
  return site.shared(name, () => {
    const about = 'The latch that tells each computer whether it may act';
    const connectedTo = [...(eps?.computers ?? []), ...hub.computers];
    const part = site.world.addPart({ name, kind: 'switch', about, connectedTo });
    const stuck = part.addFault('stuck', { about: 'It tells both computers that they may act' });
    const latch: Latch = {
      selected: undefined,
      allows: (asking) => latch.selected === asking || stuck.active !== undefined,
    };
    return latch;
  });
}

/**
 * A computer that has power but is not selected only listens. Nothing has corrected its clock while
 * it was off, so it takes the time from the EPS, before any schedule can act on a wrong one.
 */
function standBy(board: Board, plan: NodePlan, isSelected: DigitalInput): void {
  const node = new DeclaredNode(board, plan);
  node.status.onTold(KEPT_TIME_MS, () => {
    const timeMs = node.status.latest(KEPT_TIME_MS);
    if (timeMs) board.realTimeClock.set(ms(timeMs));
  });
  node.every(SELECTION_POLL, () => {
    if (isSelected.read()) board.reset();
  });
}

/** The EPS's side: it selects and powers one of the two. */
function spareSwitch(): NodePart {
  return {
    name: 'spareSwitch',
    needs: [supervisor()],
    design(eps, { hub }) {
      const [active, change] = [`active${capitalised(hub.name)}`, `switch${capitalised(hub.name)}`];
      const select = device({
        kind: 'shared',
        simulate: ({ site }) => latchOf(site),
        open: (latch, life) => (which: Side | undefined) => {
          if (!life.isOver) latch.selected = which;
        },
      });
      return contribute({
        devices: { select },
        dictionary: {
          parameters: { [active]: { type: side, about: 'The computer that is selected' } },
          functions: { [change]: { about: 'Hand over to the other computer', dangerous: true } },
        },
        state: { layout: record({ activeSide: u8 }), initial: { activeSide: 0 } },
        boot(board, node) {
          const channels = node.use(CHANNELS);
          const power = [channels.get(`${hub.name}-a`), channels.get(`${hub.name}-b`)] as const;
          const handover = new Handover(node, { select: board.select, power, state: node.state });
          const heart = node.use(HEARTBEATS).get(hub.name);
          node.slot(active).source = () => handover.active;
          node.provide({ [change]: () => handover.swap(() => heart?.noteRestart()) });
        },
        campaign: { commands: [`${eps.name}.${change}`] },
      });
    },
  };
}

/** A second computer on the hub's devices, without power until the EPS hands over to it. */
export function coldSpare(): NodePart {
  return {
    name: 'coldSpare',
    requires: ['power'],
    needsOnEps: [spareSwitch()],
    design(node, { hub, eps }) {
      const { name, computers } = node;
      if (node !== hub || node === eps)
        throw new InputError(
          'only the first node can have a spare, and only if another node is the EPS',
        );
      const selection = device({
        kind: 'shared',
        simulate: ({ site }) => latchOf(site),
        open(latch, _, { computer }): { side: Side; isSelected: DigitalInput } {
          const own = computer === computers[0] ? 0 : 1;
          return { side: own, isSelected: { read: () => latch.allows(own) } };
        },
        take(source) {
          const [isSpare, isSelected] = [
            source.digitalInput('is-spare'),
            source.digitalInput(`${name}-select`),
          ];
          return () => ({ side: isSpare.read() ? (1 as const) : (0 as const), isSelected });
        },
      });
      return contribute({
        devices: { selection },
        dictionary: {
          parameters: { computer: { type: side, about: 'Which of the two is speaking' } },
        },
        prepare(board, plan) {
          if (board.selection.isSelected.read()) return board;
          standBy(board, plan, board.selection.isSelected);
          return undefined;
        },
        boot(board, running) {
          running.parameters.computer.raw = board.selection.side;
          running.onBeat(() => {
            if (!board.selection.isSelected.read()) board.reset();
          });
        },
        fmea: [`The active computer dies,${name}-a.dead,10 s,15 s,${name}.computer = b`],
        invariants: {
          'one-master'({ site }) {
            const leaders = watchLeaders(site);
            return {
              about: 'The two computers never lead at once',
              recoveryTime: 0,
              check: () =>
                leaders.every((since) => since() <= seconds(1))
                  ? 'both have led within a second'
                  : undefined,
            };
          },
        },
        keyParameters: ['computer'],
      });
    },
  };
}
