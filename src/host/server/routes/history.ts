import { setImmediate as yieldTurn } from 'node:timers/promises';
import { type Context, Hono } from 'hono';
import { stream } from 'hono/streaming';
import { fromHex } from '../../../core/bytes.js';
import type { Scalar } from '../../../core/layout/index.js';
import { type Packet, qualify } from '../../../ground/protocol.js';
import type { Query } from '../../archive/archive.js';
import { ALL_TIME } from '../../archive/entries.js';
import { exportArchive } from '../../archive/export.js';
import { formatOf, sampleOf, showSample } from '../../archive/samples.js';
import type { PacketDetail, PacketEntry, PacketField } from '../api.js';
import { countIn, listIn, type ServerContext, timeIn } from '../context.js';
import { fieldsOf } from '../packet-fields.js';

const DEFAULT_LIMIT = 100;
const MOST_ENTRIES = 1000;

interface Archived {
  /** By the present dictionary. */
  readonly now: Scalar;
  readonly fields: readonly PacketField[];
}

export function historyRoutes({ operations, recorder }: ServerContext): Hono {
  const { archive } = recorder;
  // Decoding teaches a protocol things, and old packets must teach the ground's own nothing.
  const protocol = operations.mission.createProtocol();

  function queryOf(http: Context, ...columns: (keyof NonNullable<Query['among']>)[]): Query {
    recorder.commit();
    return {
      from: timeIn(http, 'from'),
      to: timeIn(http, 'to'),
      limit: countIn(http, 'limit', MOST_ENTRIES) ?? DEFAULT_LIMIT,
      search: http.req.query('search'),
      among: Object.fromEntries(columns.map((column) => [column, listIn(http, column)])),
    };
  }

  /** Each parameter that the present dictionary finds in a packet, and what was archived for it. */
  function archivedSamples({ at }: PacketEntry, { node, meaning, dataOffset }: Packet): Archived[] {
    return (meaning.samples ?? []).map(({ parameter, value }) => {
      const name = qualify(protocol, node, parameter.name);
      const fields: PacketField[] = [];
      archive.samples.visit(name, { from: at, to: at }, (_, raw, format) => {
        const shown = showSample(format, raw);
        fields.push({ name, value: shown, unit: format.unit, offset: dataOffset, size: 0 });
      });
      return { now: showSample(formatOf(parameter.type), sampleOf(parameter.type, value)), fields };
    });
  }

  /** Nothing unless the packet's bytes meant something else when it was archived. */
  function formerFields(entry: PacketEntry, packet: Packet): PacketField[] | undefined {
    const command = protocol.commands.find(
      ({ node, name }) => entry.way === 'up' && node === entry.node && name === entry.name,
    );
    const wasInUse = archive.layouts.wasInUse(command?.args ?? packet.layout, entry.id);
    if (wasInUse === true) return undefined;
    const samples = archivedSamples(entry, packet);
    // Where no layouts are on record, the samples tell.
    const agrees = ({ now, fields }: Archived): boolean =>
      fields.length === 0 || fields.some(({ value }) => value === now);
    if (wasInUse === undefined && samples.every(agrees)) return undefined;
    const byName = new Map(samples.map(({ fields }) => [fields[0]?.name, fields]));
    return [...byName.values()].flat();
  }

  function detailOf(entry: PacketEntry): PacketDetail {
    const recent = recorder.recentPackets.get(entry.id);
    const packet =
      entry.way === 'damaged' ? undefined : (recent ?? protocol.decode(fromHex(entry.hex)));
    if (!packet?.ok) return { ...entry, header: {}, fields: [] };
    const { apid, sequenceCount, service = null, subtype = null } = packet;
    const former = recent ? undefined : formerFields(entry, packet);
    return {
      ...entry,
      // Without a service it is no space packet, and has no APID or count.
      header: service === null ? {} : { apid, sequenceCount, service, subtype },
      ...(former ? { fields: former, isOfOtherDictionary: true } : { fields: fieldsOf(packet) }),
    };
  }

  return new Hono()
    .get('/events', (http) => http.json(archive.events(queryOf(http, 'kind', 'node', 'severity'))))
    .get('/commands', (http) => http.json(archive.commands(queryOf(http))))
    .get('/packets', (http) => http.json(archive.packets(queryOf(http, 'way', 'node'))))
    .get('/packets/:id{[0-9]{1,15}}', (http) => {
      const [entry] = archive.packets({ limit: 1, among: { id: [Number(http.req.param('id'))] } });
      return entry ? http.json(detailOf(entry)) : http.notFound();
    })
    .get('/export/:table', (http) => {
      recorder.commit();
      const isJson = http.req.query('format') === 'json';
      const pages = exportArchive(archive, {
        table: http.req.param('table'),
        parameters: listIn(http, 'parameter'),
        from: timeIn(http, 'from') ?? ALL_TIME.from,
        to: timeIn(http, 'to') ?? ALL_TIME.to,
        isJson,
      });
      http.header('content-type', `${isJson ? 'application/x-ndjson' : 'text/csv'}; charset=utf-8`);
      return stream(http, async (body) => {
        for (const text of pages) {
          await body.write(text);
          await yieldTurn();
          if (body.aborted) return;
        }
      });
    });
}
