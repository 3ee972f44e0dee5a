import { expect, test } from 'vitest';
import { minutes, seconds } from '../../src/core/time.js';
import { estcube1, fdirBench, missions, upsat } from '../../src/missions/index.js';
import { Simulation } from '../../src/spacecraft/simulation.js';
import { ruleOf } from '../../src/verify/campaign/rules.js';
import { replayFixture } from '../support/fixture-scenario.js';

const inForce = ({ world }) => world.faults.active.map(({ fault }) => fault.name);

test('a card that fails until its power is cycled does so, and the OBC then cures it', () => {
  const { simulation } = replayFixture('memory-until-cycled');
  // The rails are off for the first half hour.
  expect(inForce(simulation)).toEqual(['card.dead']);
  simulation.run(minutes(35));
  expect([inForce(simulation), simulation.violations]).toEqual([[], []]);
});

test('a memory with no switch is cycled with its node, and not by a reset', () => {
  const simulation = new Simulation(fdirBench);
  simulation.inject('fram.dead until=power-cycle');
  simulation.inject('obc.reset', seconds(1));
  simulation.run(seconds(5));
  expect(inForce(simulation)).toEqual(['fram.dead']);
  simulation.inject('obc.power-cut until=1s');
  expect(inForce(simulation)).toEqual(['obc.power-cut']);
});

test.each([...missions.values()])('every memory of $name can be cycled', (mission) => {
  const { memories, parts, faults } = new Simulation(mission).world;
  const chips = [...memories.keys()].flatMap((name) => parts.get(name) ?? []);
  expect(chips).not.toEqual([]);
  expect(chips.filter((chip) => !faults.powerLostOf(chip))).toEqual([]);
});

test('a solar panel has no power to cycle', () => {
  const simulation = new Simulation(estcube1);
  expect(() => simulation.inject('panel-plus-x.open until=power-cycle')).toThrow(/no power/);
});

test.each([
  ['obc.stack-overflow', 'reset', undefined],
  ['obc.clock-upset', 'upset', undefined],
  ['obc.power-cut', 'power-cut', 'passing'],
  ['umbilical.cut', 'environment', 'passing'],
  ['eps-uart.cut', 'line', 'either'],
  ['battery-voltage.drift', 'measurement', 'permanent'],
  ['battery.worn', 'device', 'permanent'],
])('%s is of the kind %s, and so lasts as %s', (name, kind, lasts) => {
  const fault = new Simulation(upsat).world.faults.catalogue.get(name);
  expect([fault.kind, ruleOf({}, fault).lasts]).toEqual([kind, lasts]);
});
