import { Hono } from 'hono';
import { crc32 } from '../../../core/crc.js';
import { InputError, lookUp } from '../../../core/errors.js';
import { seconds } from '../../../core/time.js';
import { findCommand } from '../../../ground/commands.js';
import { GOALS, updateFirmware } from '../../../ground/transfer/update-firmware.js';
import { unpackImage } from '../../../protocol/firmware/image.js';
import { formatChecksum } from '../../../protocol/firmware/status.js';
import type { ServerContext } from '../context.js';
import type { FirmwareStatus } from '../transfer-api.js';
import { durationIn, transfersOf } from '../transfers.js';

const DEFAULT_SOAK_TIME = seconds(5);

export function firmwareRoutes({ operations }: ServerContext): Hono {
  const { ground, mission } = operations;
  const heard = new Map<string, FirmwareStatus>();
  ground.packets.subscribe(({ name, node, values }) => {
    if (name === 'firmwareStatus') heard.set(node, values as FirmwareStatus);
  });

  const routes = new Hono();
  routes
    .get('/firmware', (http) => http.json(Object.fromEntries(heard)))
    .post('/firmware/uploads', async (http) => {
      const query: Partial<Record<string, string>> = http.req.query();
      if (!ground.protocol.commands.some(({ name }) => name === 'reportFirmware'))
        throw new InputError(`${mission.name} takes no firmware`);
      const { node } = findCommand(
        ground.protocol,
        `${query.node === undefined ? '' : `${query.node}.`}reportFirmware`,
      );
      const goal = lookUp(
        'goal',
        query.goal ?? 'ready',
        new Map(GOALS.map((each) => [each, each])),
      );
      const soakTime = durationIn(query, 'soak', DEFAULT_SOAK_TIME);
      const bytes = new Uint8Array(await http.req.arrayBuffer());
      // An upload erases the fallback, which the wrong file must not cost.
      const image = unpackImage(bytes, mission.firmware);
      if (!image.ok && query.check !== 'false') throw new InputError(`the image: ${image.message}`);
      const name = image.ok ? image.version : 'unchecked';
      const entry = transfersOf(operations).start({
        kind: 'firmware',
        title: `${name} (${formatChecksum(crc32(bytes))}) to ${node}, until ${goal}`,
        query,
        *run(tools) {
          const ending = yield* updateFirmware(tools.exchange, bytes, { ...tools, goal, soakTime });
          return ending.ok ? { ok: true, result: ending.slot } : ending;
        },
      });
      return http.json<object>(entry, 202);
    });
  return routes;
}
