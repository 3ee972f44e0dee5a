import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { duration, list, noted, present, u32 } from '../../src/core/layout/index.js';
import { Random } from '../../src/core/random.js';
import { ms } from '../../src/core/time.js';
import { compileCommand } from '../../src/ground/commands.js';
import { PusProtocol } from '../../src/ground/pus/pus-protocol.js';
import { complete } from '../../src/ground/terminal/completion.js';
import { interpret } from '../../src/ground/terminal/interpret.js';
import { benchDictionary as dictionary, benchProfile as bench } from '../support/declared.js';
import { reference } from '../../src/missions/reference/index.js';
import { definePus } from '../../src/protocol/pus/profile.js';
import { command, defineService } from '../../src/protocol/pus/service.js';
import { embeddedPacket } from '../../src/protocol/space-packet.js';
import { Plausible } from '../support/plausible.js';
import { shapesService } from '../support/shapes.js';

const loops = defineService({
  type: 201,
  name: 'loops',
  messages: () => ({
    loop: command(1, 'Repeat', {
      period: noted(duration(u32, ms(1)), { unit: 'ms' }),
      commands: list('rest', embeddedPacket),
    }),
  }),
});
const profile = definePus(dictionary, { services: [...bench.services, shapesService, loops] });
const protocol = new PusProtocol([profile]);

function textsOf(line, of = protocol) {
  const read = interpret(of, line);
  return read.kind === 'commands' ? read.commands.map(({ text }) => text).join(' | ') : read;
}
const choicesAfter = (line, of = protocol) => complete(of, line).choices.map(({ text }) => text);

describe('reading', () => {
  const ACTION = 'addActions actions=(eventId=event99 command={restartSensor sensor=2})';
  test.each([
    ['RESTARTSENSOR 1', 'restartSensor sensor=1'],
    ['restartSensor sensor = 1 # the first', 'restartSensor sensor=1'],
    ['\ufeff restart_sensor\u00a0\uff11\r', 'restartSensor sensor=1'],
    ['TC[17,1];; ping\nping', 'ping | ping | ping'],
    ['reportParameters t1, t2', 'reportParameters parameterIds=t1,t2'],
    ['reportParameters ["t1",1]', 'reportParameters parameterIds=t1,t2'],
    ['addActions 99 {restartSensor 2}', ACTION],
    ['addActions command={restartSensor 2} eventId=99', ACTION],
    ['addActions (\n  99\n  { restartSensor 2 }\n)', ACTION],
    ['addActions actions=[{"eventId":99,"command":"restartSensor sensor=2"}]', ACTION],
    [
      'setParameters t1Status disabled, t2Status NOMINAL',
      'setParameters parameters=(parameterId=t1Status value=DISABLED),(parameterId=t2Status value=NOMINAL)',
    ],
    [
      'insertActivities at=2027-01-31 12:00 command={ping} subSchedule=3',
      'insertActivities subSchedule=3 activities=(at=2027-01-31T12:00:00.000Z command={ping})',
    ],
    ['shiftAllActivities -90 s', 'shiftAllActivities by=-90 s'],
    [
      'activateProcedure “two words” args={"a":"}"}',
      'activateProcedure procedure="two words" level=procedure args="{\\"a\\":\\"}\\"}"',
    ],
    [
      'loop 1000 {loop 2s {ping;restartSensor 1}}',
      'loop period=1 s commands={loop period=2 s commands={ping; restartSensor sensor=1}}',
    ],
    ['loop period=5 {}', 'loop period=5 ms commands=[]'],
  ])('%j', (line, text) => {
    expect(textsOf(line)).toBe(text);
    expect(textsOf(text.replaceAll(' | ', ';'))).toBe(text);
  });

  test.each([
    ['ping; ‹pong›', 'did you mean "ping"'],
    ['‹nope.ping›', 'unknown node "nope"'],
    ['‹OBC.pong›', 'unknown command "OBC.pong"'],
    ['restartSensor ‹one›', 'sensor: "one" is not a number'],
    ['restartSensor ‹sensr›=1', 'did you mean "sensor"'],
    ['restartSensor 1 ‹sensor›=1', 'given twice'],
    ['restartSensor 1 ‹2›', 'takes no further argument'],
    ['restartSensor 1‹,›5', 'not expected'],
    ['restartSensor‹;› ping', 'restartSensor needs sensor'],
    ['reportParameters t1,‹t9›', 'unknown name'],
    ['setParameters t1Status ‹7›', 'unknown value'],
    ['shiftAllActivities ‹90›', 'not a duration'],
    ['loop 1 {loop 1 {restartSensor ‹300›}}', 'outside'],
    ['loop 1 {loop 1 {loop 1 {loop 1 {loop 1 ‹{›ping}}}}}', 'at most 4 deep'],
    ['addActions 99 ‹{ping;ping}›', 'one command, not 2'],
    ['unloadProcedure ‹"›a', 'never closed'],
    ['unloadProcedure a ‹b›', 'needs quotes'],
    ['ping ‹}›', 'not expected'],
    ['ping; ‹addActions {"eventId":99,"command":"pong"}›', 'unknown command "pong"'],
    ['help ‹zzyzx›', 'unknown command'],
  ])('the mistake in %s is pointed at', (marked, cause) => {
    const line = marked.replace(/[‹›]/g, '');
    const { from, to, error, isUnfinished } = interpret(protocol, line);
    expect(`${line.slice(0, from)}‹${line.slice(from, to)}›${line.slice(to)}`).toBe(marked);
    expect(error).toContain(cause);
    expect(isUnfinished).toBe(false);
  });

  test.each(['loop 1 {ping', 'addActions (99', 'reportParameters [t1,', 'addActions {"a":'])(
    '%s can be continued on the next line',
    (line) => expect(interpret(protocol, line).isUnfinished).toBe(true),
  );

  test('a command is dangerous if anything that it carries is', () => {
    const { commands } = interpret(
      protocol,
      'loop 1 {ping}; loop 1 {ping; loop 1 {resetSchedule}}',
    );
    expect(commands.map(({ dangerous }) => dangerous)).toEqual([false, true]);
  });

  test('a carried command shows its node where its name alone would mean another', () => {
    expect(textsOf('addActions 99 {eps.ping}', reference.createProtocol())).toContain('{eps.ping}');
  });

  test('size is limited', () => {
    expect(interpret(protocol, 'ping;'.repeat(257)).error).toContain('at most 256 commands');
    expect(interpret(protocol, ' '.repeat(100_001)).error).toContain('at most 100000 characters');
  });

  test('the line of every command, with any arguments, reads back as the same arguments', () => {
    const plausible = new Plausible(profile, new Random(1), { now: () => 1.8e15 });
    let checked = 0;
    for (const { name, args: layout } of protocol.commands) {
      for (let round = 0; round < 6; round++) {
        let compiled;
        try {
          compiled = compileCommand(protocol, {
            name,
            args: present(layout, plausible.value(layout)),
          });
        } catch {
          continue;
        }
        expect(compileCommand(protocol, { name: compiled.text }).args, compiled.text).toEqual(
          compiled.args,
        );
        checked++;
      }
    }
    expect(checked).toBeGreaterThan(5 * protocol.commands.length);
  });

  test('no line makes reading or completing throw, or point outside it', () => {
    const piece = fc.constantFrom(
      ...'loop addActions sendChoices sendNested setParameters help ping t1 1 99 left __proto__ key command'.split(
        ' ',
      ),
      ...'{}()[]",;=#\\\n\'      ',
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 14 }), piece, (pieces, first) => {
        const line = `${first} ${pieces.join('')}`;
        expect(interpret(protocol, line).from ?? 0).toBeLessThanOrEqual(line.length);
        expect(complete(protocol, line).from).toBeLessThanOrEqual(line.length);
      }),
      { numRuns: 600 },
    );
  });
});

describe('completion', () => {
  test.each([
    ['restartsen', ['restartSensor ', 'restartSensors ']],
    ['ping; loop 1 {ping;pin', ['ping ']],
    ['restartSensor ', ['sensor=']],
    ['restartSensor 1 ', []],
    ['activateProcedure a ', ['none', 'procedure', 'step', 'detailed', 'level=', 'args=']],
    ['activateProcedure level=d', ['detailed']],
    ['reportParameters t2,t1St', ['t1Status']],
    ['setParameters t1Status DIS', ['DISABLED']],
    ['insertActivities com', ['command=']],
    ['addActions 99 ', ['{', 'command=']],
    ['help pin', ['ping ']],
    ['ping # pin', []],
    ['pong ', []],
  ])('after %j', (line, choices) => expect(choicesAfter(line)).toEqual(choices));

  test('it gives what the choices share, the innermost command’s usage, and the argument’s range', () => {
    expect(complete(protocol, 'loop 1 {restartsen')).toMatchObject({
      from: 8,
      common: 'restartSensor',
    });
    expect(complete(protocol, 'loop 1 {restartSensor ')).toMatchObject({
      usage: 'restartSensor sensor',
      hint: expect.stringContaining('sensor: 1 to 2'),
    });
  });

  test('a node’s name leads to its own commands', () => {
    const satellite = reference.createProtocol();
    expect(choicesAfter('ep', satellite)).toEqual(['eps.']);
    expect(choicesAfter('eps.pi', satellite)).toEqual(['eps.ping ']);
  });
});

test('help tells a command’s arguments, or finds commands by a word', () => {
  expect(interpret(protocol, 'help insertactivities')).toMatchObject({
    title: 'insertActivities [subSchedule] (at {command}),…',
    rows: expect.arrayContaining([['subSchedule', '0 to 255', 'Default: 0']]),
  });
  expect(interpret(protocol, 'help power-cycle').rows.map(([name]) => name)).toContain(
    'restartSensor',
  );
  for (const { name } of protocol.commands)
    expect(interpret(protocol, `? ${name}`).title).toContain(name);
});
