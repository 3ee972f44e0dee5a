import type { Context as HonoContext } from 'hono';
import type { ZodType } from 'zod';
import { InputError, within } from '../../core/errors.js';
import { parseUtc, type UnixTime } from '../../core/utc.js';
import type { Operations } from '../../ground/operations.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import type { Recorder } from '../archive/recorder.js';
import type { Pacer } from '../pacer.js';

/** What every file of routes is given. An `InputError` from a route becomes status 400. */
export interface ServerContext {
  readonly operations: Operations;
  /** The same with its truth, unless the satellite is real. */
  readonly simulation: Simulation | undefined;
  readonly pacer: Pacer;
  readonly recorder: Recorder;
}

/** The request's JSON, checked. */
export async function bodyOf<Body>({ req }: HonoContext, schema: ZodType<Body>): Promise<Body> {
  const given: unknown = await req.json().catch((error: unknown) => {
    throw error instanceof SyntaxError ? new InputError('the body is not JSON') : error;
  });
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new InputError(`${issue?.path.join('.') || 'the body'}: ${issue?.message ?? 'is wrong'}`);
}

export function countIn({ req }: HonoContext, name: string, most: number): number | undefined {
  const text = req.query(name);
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw new InputError(`${name}: it must be a whole number up to ${most}`);
}

/** Microseconds since 1970, or ISO 8601. */
export function timeIn({ req }: HonoContext, name: string): UnixTime | undefined {
  const text = req.query(name);
  if (text === undefined) return undefined;
  return /^\d{1,16}$/.test(text) ? Number(text) : within(name, () => parseUtc(text));
}

/** Given with commas, or several times. */
export function listIn({ req }: HonoContext, name: string): string[] {
  return (req.queries(name) ?? []).flatMap((text) => text.split(',')).filter((each) => each !== '');
}
