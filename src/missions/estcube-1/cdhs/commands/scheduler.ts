import {
  bounded,
  duration,
  enumeration,
  f64,
  ms,
  named,
  noted,
  u8,
  u16,
  u32,
} from '../../../../core/index.js';
import { defineCommands } from '../../commands.js';
import { endpoint, time } from '../../dictionary.js';
import { carried as commands } from '../../wire.js';
import { dictionary } from '../dictionary.js';

const milliseconds = (least: number): ReturnType<typeof duration> =>
  noted(duration(bounded(u32, { min: least, max: u32.max }), ms(1)), { unit: 'ms' });

const timer = noted(u8, 'The number that iloop or iafter gave');
const parameterId = named(
  u8,
  new Map([...dictionary.parameters].map(([name, { id }]) => [name, id])),
);

export const flowCommands = defineCommands({
  ido: { id: 50, about: 'Run commands, one after another', args: { commands } },
  irepeat: { id: 51, about: 'Run commands several times over', args: { times: u8, commands } },
  iif: {
    id: 52,
    about: 'Run commands if a parameter’s raw value passes a test',
    args: {
      parameterId,
      is: enumeration(u8, { below: 0, equal: 1, above: 2, unequal: 3 }),
      value: f64,
      commands,
    },
  },
  itime: {
    id: 53,
    about: 'Run commands, and say how long they took',
    args: { commands },
    reply: { took: duration(u32, 1) },
    replyName: 'runTime',
  },
});

export const timerCommands = defineCommands({
  iloop: {
    id: 54,
    about: 'Run commands now and at every period, until stopped or reset',
    args: { period: milliseconds(100), commands },
    reply: { timer },
    replyName: 'loopStarted',
  },
  iafter: {
    id: 55,
    about: 'Run commands once after a delay, unless stopped or reset',
    args: { delay: milliseconds(0), commands },
    reply: { timer },
    replyName: 'delayStarted',
  },
  istop: {
    id: 56,
    about: 'Stop a loop or a delay; 0 stops them all, and all commands under way',
    args: { timer: noted(timer, { default: '0' }) },
    immediate: true,
  },
  getTimers: {
    id: 57,
    about: 'Ask for the loops and delays, one reply each',
    reply: { timer, period: noted(milliseconds(0), '0 for a delay'), turns: u32, sizeBytes: u8 },
    replyName: 'timer',
  },
});

export const datedCommands = defineCommands({
  iat: {
    id: 58,
    about: 'Run commands once at a date, whatever resets come between',
    args: { time, commands },
  },
  getSchedule: {
    id: 59,
    about: 'Ask for what waits for a date, one reply each',
    reply: { time, asker: endpoint, firstCommandId: u16, sizeBytes: u8 },
    replyName: 'scheduled',
  },
  clearSchedule: { id: 61, about: 'Drop all that waits for a date', dangerous: true },
  setStartup: {
    id: 62,
    about: 'Store the commands that run 5 s after each boot',
    args: { commands },
    dangerous: true,
  },
  getStartup: {
    id: 63,
    about: 'Ask for the start-up list',
    reply: { commands },
    replyName: 'startup',
  },
});
