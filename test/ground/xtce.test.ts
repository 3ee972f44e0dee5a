import { expect, test } from 'vitest';
import { create } from 'xmlbuilder2';
import { PusProtocol } from '../../src/ground/pus/pus-protocol.js';
import { describePus } from '../../src/ground/pus/xtce.js';
import { noReadingCalibrator } from '../../src/ground/xtce/no-reading.js';
import { toXtce } from '../../src/ground/xtce/space-system.js';
import { timeScaleOf } from '../../src/ground/xtce/time-scale.js';
import { benchDictionary as dictionary, benchProfile as profile } from '../support/declared.js';
import { WOD_SCALES } from '../../src/upsat-bus/dialect/wod.js';
import { definePus } from '../../src/protocol/pus/profile.js';
import { cds } from '../../src/protocol/time/cds.js';
import { cuc } from '../../src/protocol/time/cuc.js';
import { shapesService } from '../support/shapes.js';

const services = [...profile.services, shapesService];
const protocol = new PusProtocol([definePus(dictionary, { services })]);
const xtce = toXtce({ name: 'bench', ...describePus(protocol) });
const root = create(xtce).root().node;

const all = (node, tag = '*') => [...node.getElementsByTagName(tag)];
const elements = all(root);
const pick = (node, tag, attribute) => all(node, tag).map((each) => each.getAttribute(attribute));
const named = (tagEnd, name) =>
  elements.find((each) => each.tagName.endsWith(tagEnd) && each.getAttribute('name') === name);
const typeOf = (name) =>
  named('ParameterType', named('Parameter', name).getAttribute('parameterTypeRef'));

test('every reference names something that is declared, which the schema does not check', () => {
  const targets = {
    parameterRef: 'Parameter',
    argumentRef: 'Argument',
    parameterTypeRef: 'ParameterType',
    argumentTypeRef: 'ArgumentType',
    typeRef: 'Type',
    arrayTypeRef: 'Type',
    containerRef: 'Container',
    metaCommandRef: 'MetaCommand',
  };
  for (const [attribute, tagEnd] of Object.entries(targets)) {
    const declared = elements
      .filter((each) => each.tagName.endsWith(tagEnd))
      .map((each) => each.getAttribute('name'));
    // A count inside a list's item is a member.
    const known = new Set([...declared, ...pick(root, 'Member', 'name')]);
    const used = elements.flatMap((each) => each.getAttribute(attribute)?.replace('../', '') ?? []);
    expect(used).not.toEqual([]);
    expect(used.filter((name) => !known.has(name) && !/^(_|\/)yamcs/.test(name))).toEqual([]);
  }
});

test('every command and every report is there', () => {
  for (const { name } of protocol.commands) expect(named('MetaCommand', name), name).toBeDefined();
  for (const { name, direction } of profile.messages.values())
    if (direction === 'report') expect(named('SequenceContainer', name), name).toBeDefined();
});

test('housekeeping holds the dictionary’s parameters, with units, calibrations, limits and labels', () => {
  expect(
    pick(named('Container', 'housekeeping_status'), 'ParameterRefEntry', 'parameterRef'),
  ).toEqual(dictionary.spec.housekeeping.status.parameters);
  const type = typeOf('tMcu');
  expect(all(type, 'Unit')[0].textContent).toBe('°C');
  expect(pick(type, 'IntegerDataEncoding', 'encoding')).toEqual(['twosComplement']);
  expect(pick(type, 'Term', 'coefficient')).toEqual(['0', '0.01']);
  expect(pick(type, 'WarningRange', 'maxInclusive')).toEqual(['50']);
  expect(pick(typeOf('t1Status'), 'Enumeration', 'label')).toEqual([
    'NOMINAL',
    'TIMEOUT',
    'DISABLED',
  ]);
});

test('a command’s calibrator gives the count, as Yamcs applies it', () => {
  const type = named('ArgumentType', named('Argument', 'volts').getAttribute('argumentTypeRef'));
  expect(pick(type, 'Term', 'coefficient')).toEqual(['500', '100']);
});

test('a monitor’s limit is never taken for a sample of its parameter', () => {
  const entriesOf = (name) => pick(named('Container', name), 'ParameterRefEntry', 'parameterRef');
  expect(entriesOf('parameters_parameters_item')).toContain('t1');
  expect(entriesOf('monitors_monitors_item')).not.toContain('t1');
});

test('a function is a command of its own, and a dangerous one is marked', () => {
  const command = named('MetaCommand', 'restartSensor');
  expect(pick(command, 'FixedValueEntry', 'binaryValue').join('')).toBe(
    `08010001${Buffer.from('restartSensor').toString('hex').padEnd(48, '0')}00010001`,
  );
  expect(all(command, 'DefaultSignificance')).toEqual([]);
  expect(
    pick(named('MetaCommand', 'restartSystem'), 'DefaultSignificance', 'consequenceLevel'),
  ).toEqual(['critical']);
});

test('what cannot be described in a report is one parameter, from a fixed place to the CRC', () => {
  // 21 bytes of headers, one field and the CRC, against the 7 that the length field leaves out.
  expect(pick(typeOf('tellNested_table_blobs'), 'LinearAdjustment', 'intercept')).toEqual([
    String(8 * (7 - 24)),
  ]);
});

test('a time code is scaled if it is an even count', () => {
  expect(timeScaleOf(cuc({ coarseBytes: 4, fineBytes: 3 }))).toEqual({
    scale: 2 ** -24,
    offset: -0x2f * 2 ** 32,
    littleEndian: false,
  });
  expect(timeScaleOf(cds())).toBeUndefined();
});

test('markup in a description stays text', () => {
  expect(xtce).toContain('"&lt;b&gt; &amp; &amp;amp; &quot;q&quot; \ufffd"');
});

test('the count for no reading is outside the valid range', () => {
  const [least] = pick(typeOf('tMcu'), 'ValidRange', 'minInclusive').map(Number);
  expect([-327.68 < least, least < -327.67]).toEqual([true, true]);
});

test('a count for no reading that lies among the others calibrates to NaN', () => {
  const { children } = noReadingCalibrator(WOD_SCALES.celsius.calibration);
  const operations = { '+': (a, b) => a + b, '-': (a, b) => a - b, '/': (a, b) => a / b };
  const valueAt = (count) =>
    children.reduce((stack, { tag, children: [text] }) => {
      if (tag === 'Operator') return [...stack.slice(0, -2), operations[text](...stack.slice(-2))];
      return [...stack, tag === 'ValueOperand' ? Number(text) : count];
    }, []);
  expect([0, 1, 100].flatMap(valueAt)).toEqual([-15, NaN, 10]);
});
