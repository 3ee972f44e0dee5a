// What each field of a declaration may hold.
import type { Entries } from '../../flight/runtime/running-node.js';
import type { Addresses, EventSpec, ParameterSpec } from '../../protocol/dictionary.js';
import type { Tailoring } from '../../protocol/pus/tailoring.js';
import type { PanelGroup } from '../../sim/power/solar-array.js';
import type { MassSpec } from '../../sim/thermal/structure.js';
import type { CampaignPlan, FaultRule, Probe, Waiver } from '../campaign-plan.js';
import type { Contribution } from './contribution.js';
import type {
  Body,
  ChannelSpec,
  NodeDeclaration,
  NodePart,
  PinnedIds,
  PowerSpec,
  SpacecraftDeclaration,
} from './declaration.js';
import {
  all,
  ANY,
  between,
  DURATION,
  fields,
  FLAG,
  FUNCTION,
  listOf,
  madeBy,
  NUMBER,
  OBJECT,
  oneOf,
  rule,
  type Rules,
  tableOf,
  TEXT,
} from './rules.js';

const NAMES = listOf(TEXT);
const NUMBERS = tableOf(NUMBER);
const LAYOUT = madeBy('a layout, such as u8 or f32', 'write');
const VECTOR = all(
  listOf(NUMBER),
  rule('three numbers', (list) => (list as unknown[]).length === 3),
);
export const BAND = fields({ low: NUMBER, high: NUMBER }, ['low', 'high']);

const DICTIONARY = fields<Entries>({
  parameters: tableOf(
    fields<ParameterSpec>(
      {
        id: NUMBER,
        type: LAYOUT,
        about: TEXT,
        unit: TEXT,
        writable: FLAG,
        relocatable: FLAG,
        initial: ANY,
        limits: BAND,
      },
      ['type', 'about'],
    ),
  ),
  events: tableOf(
    fields<EventSpec>(
      {
        id: NUMBER,
        severity: oneOf('info', 'low', 'medium', 'high'),
        about: TEXT,
        data: tableOf(LAYOUT),
      },
      ['severity', 'about'],
    ),
  ),
  functions: tableOf(fields({ about: TEXT, args: tableOf(LAYOUT), dangerous: FLAG }, ['about'])),
  housekeeping: tableOf(
    fields({ id: NUMBER, about: TEXT, period: DURATION, parameters: NAMES }, [
      'id',
      'about',
      'period',
      'parameters',
    ]),
  ),
  addresses: fields<Addresses>({
    switches: NUMBERS,
    pulseLines: NUMBERS,
    registers: NUMBERS,
    physicalDevices: NUMBERS,
    logicalDevices: NUMBERS,
    memories: NUMBERS,
  }),
});

const WAIVERS = listOf(
  fields<Waiver>({ after: NAMES, before: NUMBER, isPermanent: FLAG, breaks: NAMES, why: TEXT }, [
    'after',
    'breaks',
    'why',
  ]),
);

const CAMPAIGN: Rules<NonNullable<Contribution['campaign']>> = {
  faults: tableOf(
    fields<FaultRule>({
      lasts: oneOf('passing', 'permanent', 'either'),
      args: tableOf(listOf(NUMBER)),
      every: listOf(NUMBER),
      isOfEjection: FLAG,
    }),
  ),
  commands: listOf(ANY),
  activities: tableOf(FUNCTION),
  probe: fields<Probe>({
    commands: NAMES,
    within: DURATION,
    needs: TEXT,
    longestRadioOutage: DURATION,
    isSilent: FUNCTION,
    isAnswered: FUNCTION,
  }),
};

const STATE = all(
  fields({ layout: madeBy('a record()', 'fields'), initial: OBJECT }, ['layout', 'initial']),
  (state) => {
    const { layout, initial } = state as NonNullable<Contribution['state']>;
    const names = Object.keys(layout.fields);
    const given = fields<Record<string, unknown>>(
      Object.fromEntries(names.map((name) => [name, ANY])),
      names,
    );
    fields({ initial: given })({ initial });
  },
);

export const CONTRIBUTION: Rules<Contribution> = {
  devices: tableOf(madeBy('a device, such as powerSwitch() or i2cDevice(table)', 'simulate')),
  dictionary: DICTIONARY,
  state: STATE,
  services: listOf(OBJECT),
  prepare: FUNCTION,
  boot: rule(
    'a plain function, which may start generators by node.spawn',
    (boot) => Object.prototype.toString.call(boot) === '[object Function]',
  ),
  monitors: NAMES,
  fmea: NAMES,
  invariants: tableOf(FUNCTION),
  judged: tableOf(FUNCTION),
  waivers: WAIVERS,
  campaign: fields(CAMPAIGN),
  keyParameters: NAMES,
  attitudeParameters: NAMES,
  measures: tableOf(TEXT),
  mode: FUNCTION,
  firmwareContract: OBJECT,
  callsigns: OBJECT,
};

const IS_PART = madeBy('a part, such as mppt() or one from definePart()', 'design');

export const PART: Rules<Omit<NodePart, 'design'>> = {
  name: TEXT,
  needs: listOf(IS_PART),
  needsOnHub: listOf(IS_PART),
  needsOnEps: listOf(IS_PART),
  requires: listOf(oneOf('orbit', 'power')),
  role: oneOf('eps', 'essential'),
  isPerNode: FLAG,
  channels: listOf(
    fields<ChannelSpec>(
      { name: TEXT, use: oneOf('always', 'essential', 'optional', 'manual'), subsystem: TEXT },
      ['name', 'use'],
    ),
  ),
  shares: listOf(madeBy('a fact()', 'layout')),
  serves: NAMES,
};

export const NODE: Rules<Omit<NodeDeclaration, 'hasSpare' | 'chip' | 'image'>> = {
  about: TEXT,
  apid: between(1, 2046),
  watts: between(0, 100),
  watchdogTimeout: DURATION,
  reportPeriod: DURATION,
  tailoring: fields<Tailoring>({
    ...{ time: OBJECT, telemetryCrc: FLAG, maxPacketBytes: NUMBER, playbackMark: NUMBER },
    ...{ count: LAYOUT, id: LAYOUT, interval: LAYOUT, relativeTime: LAYOUT, address: LAYOUT },
    ...{ reportingInterval: LAYOUT, name: LAYOUT, failureCode: LAYOUT, stepId: LAYOUT },
    ...{ structureId: LAYOUT, eventId: LAYOUT, eventCount: LAYOUT },
    ...{ timeSchedule: OBJECT, positionSchedule: OBJECT },
  }),
  ids: fields<PinnedIds>({ parameters: NUMBERS, events: NUMBERS }),
  parts: listOf(all(IS_PART, fields<NodePart>({ ...PART, design: FUNCTION }, ['name']))),
};

export const BODY: Rules<Body> = {
  inertiaKgM2: VECTOR,
  faceAreasM2: VECTOR,
  centreOffsetM: VECTOR,
  residualDipoleAm2: VECTOR,
  joulesPerKelvin: between(1, 1e6),
  cellsThatFit: fields({ side: NUMBER, end: NUMBER }, ['side', 'end']),
};

const PANEL_GROUPS = listOf(
  fields<PanelGroup>({ cells: between(1, 1000), cell: OBJECT, sides: tableOf(VECTOR) }, [
    'cells',
    'sides',
  ]),
);

export const SPACECRAFT = fields<SpacecraftDeclaration>(
  {
    name: TEXT,
    about: TEXT,
    body: all(madeBy('a cubesat()', 'cellsThatFit'), fields(BODY)),
    orbit: madeBy('a sunSynchronous() or an orbitOf()', 'elementsAt'),
    stations: listOf(madeBy('a station()', 'station')),
    power: fields<PowerSpec>(
      {
        battery: madeBy('a lithiumIon()', 'cellAmpHours'),
        panels(panels) {
          if (typeof panels !== 'function') PANEL_GROUPS(panels);
          else if (panels.name === 'bodyPanels') madeBy('a bodyPanels()', 'cells')(panels);
        },
        channels: NAMES,
      },
      ['battery', 'panels'],
    ),
    masses: tableOf(
      fields<MassSpec>(
        {
          about: TEXT,
          joulesPerKelvin: between(0.1, 1e6),
          conductsTo: tableOf(between(0, 1000)),
          measuredBy: NAMES,
        },
        ['about', 'joulesPerKelvin', 'conductsTo'],
      ),
    ),
    buses: fields({ can: madeBy('a can()', 'design') }),
    nodes: tableOf(
      all(
        madeBy('a node({ … })', 'hasSpare'),
        fields({ ...NODE, hasSpare: FLAG, chip: OBJECT, image: FUNCTION }),
      ),
    ),
    monitors: tableOf(TEXT),
    fmea: tableOf(TEXT),
    areSheetsWhole: FLAG,
    waivers: WAIVERS,
    campaign: fields<Omit<CampaignPlan, 'limits'>>({
      ...CAMPAIGN,
      duration: DURATION,
      invariants: FUNCTION,
    }),
    keyParameters: NAMES,
  },
  ['name', 'nodes'],
);
