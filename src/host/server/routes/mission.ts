import { Hono } from 'hono';
import { z } from 'zod';
import { InputError, within } from '../../../core/errors.js';
import { DEFAULT_SEED } from '../../../core/random.js';
import type { Reading } from '../../../ground/ground.js';
import type { Dictionary } from '../../../protocol/dictionary.js';
import { eventIdsOf } from '../../../protocol/recovery-policy.js';
import type { Part } from '../../../sim/part.js';
import { outsideNodes } from '../../../spacecraft/outside.js';
import type { Simulation } from '../../../spacecraft/simulation.js';
import { TRUTH_PREFIX } from '../../archive/samples.js';
import { parseSpeed } from '../../pacer.js';
import type { MissionInfo, ParameterInfo, PartInfo } from '../api.js';
import { bodyOf, type ServerContext } from '../context.js';
import { formOf } from '../forms.js';
import { statusOf } from '../status.js';

function describeParameter(
  { operations: { ground }, simulation }: ServerContext,
  name: string,
  { node, parameter }: Reading,
): ParameterInfo {
  const { type, about, unit, limits } = parameter;
  const periods = ground.protocol.dictionaries
    .flatMap(({ housekeeping }) => [...housekeeping.values()])
    .flatMap((report) => (report.parameters.includes(parameter) ? report.period : []))
    // 0 stands for a report that comes only when asked for.
    .filter((period) => period > 0);
  const truths = [...(simulation?.world.truth ?? [])];
  const [truth] = truths.find(([, fact]) => fact.measuredBy?.includes(name)) ?? [];
  return {
    ...{ name, node, about, kind: type.kind, unit, limits },
    labels: type.kind === 'enumeration' ? [...type.labels] : undefined,
    range:
      'min' in type && Number.isFinite(type.max) ? { min: type.min, max: type.max } : undefined,
    period: periods.length > 0 ? Math.min(...periods) : undefined,
    truth: truth === undefined ? undefined : TRUTH_PREFIX + truth,
  };
}

function describePart({ world }: Simulation, part: Part): PartInfo {
  const { name, options, faults } = part;
  const { kind, about, connectedTo = [] } = options;
  return {
    ...{ name, kind, about, connectedTo },
    canPowerCycle: world.faults.powerLostOf(part) !== undefined,
    faults: faults.map((fault) => ({
      name: fault.name,
      about: fault.options.about,
      form: formOf(fault.layout),
      until: fault.options.momentary === true ? null : (fault.options.until ?? 'mended'),
    })),
  };
}

function describeMission(context: ServerContext): MissionInfo {
  const { operations, simulation } = context;
  const { mission, ground, monitors } = operations;
  const { dictionaries, commands } = ground.protocol;
  const dictionaryOf = (node: string): Dictionary | undefined =>
    dictionaries.find(({ name }) => name === node);
  const eventName = (node: string, id: number): string =>
    dictionaryOf(node)?.eventsById.get(id)?.name ?? String(id);
  return {
    name: mission.name,
    about: mission.about,
    seed: simulation?.world.seed ?? DEFAULT_SEED,
    isInOrbit: operations.tracking !== undefined,
    isSimulated: simulation !== undefined,
    outside: simulation ? outsideNodes(simulation) : [],
    nodes: dictionaries.map(({ name }) => name),
    keyParameters: mission.keyParameters,
    parameters: [...ground.readings].map(([name, reading]) =>
      describeParameter(context, name, reading),
    ),
    commands: commands.map(({ name, node, label, about, dangerous, args }) => ({
      name,
      node,
      label,
      about,
      dangerous,
      argumentNames: Object.keys(args.fields),
    })),
    parts: simulation
      ? [...simulation.world.parts.values()].map((part) => describePart(simulation, part))
      : [],
    promises: (simulation?.invariants.all ?? []).map(({ name, about }) => ({ name, about })),
    monitors: monitors.monitors.map(
      ({ node, monitorId, parameterId, interval, repetitions, check }) => ({
        ...{ node, monitorId, interval, repetitions, check },
        parameter: dictionaryOf(node)?.parametersById.get(parameterId)?.name ?? String(parameterId),
        events: [...new Set(eventIdsOf(check))].map((id) => eventName(node, id)),
      }),
    ),
    actions: monitors.actions.map(({ node, eventId, text }) => ({
      node,
      event: eventName(node, eventId),
      text,
    })),
  };
}

const clockChange = z.strictObject({
  paused: z.boolean().optional(),
  speed: z.union([z.number(), z.string()]).optional(),
});

export function missionRoutes(context: ServerContext): Hono {
  const { simulation, pacer } = context;
  return new Hono()
    .get('/mission', (http) => http.json(describeMission(context)))
    .get('/status', (http) => http.json(statusOf(context)))
    .post('/clock', async (http) => {
      const { paused, speed } = await bodyOf(http, clockChange);
      if (!simulation) throw new InputError('a real satellite keeps its own pace');
      if (speed !== undefined) pacer.speed = within('speed', () => parseSpeed(speed));
      if (paused !== undefined) pacer.isPaused = paused;
      return http.json(statusOf(context));
    });
}
