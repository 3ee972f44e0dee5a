import { Hono } from 'hono';
import { crc32 } from '../../../core/crc.js';
import { InputError } from '../../../core/errors.js';
import { RecentMap } from '../../../core/recent-map.js';
import { findCommand } from '../../../ground/commands.js';
import { FileDownloads, parseFilePath, uploadFile } from '../../../ground/transfer/files.js';
import { formatChecksum } from '../../../protocol/firmware/status.js';
import type { ServerContext } from '../context.js';
import { type Query, transfersOf } from '../transfers.js';

const MOST_DOWNLOADS_KEPT = 4;

const describe = (
  path: string,
  content: Uint8Array,
): { path: string; sizeBytes: number; checksum: string } => ({
  path,
  sizeBytes: content.length,
  checksum: formatChecksum(crc32(content)),
});

export function fileRoutes({ operations }: ServerContext): Hono {
  const { ground, mission } = operations;
  const downloads = new FileDownloads();
  const contents = new RecentMap<number, Uint8Array>(MOST_DOWNLOADS_KEPT);

  function targetOf(query: Query, command: string): { node: string; path: string } {
    if (!ground.protocol.commands.some(({ name }) => name === command))
      throw new InputError(`${mission.name} transfers no files`);
    const prefix = query.node === undefined ? '' : `${query.node}.`;
    const { node } = findCommand(ground.protocol, prefix + command);
    return { node, path: parseFilePath(query.path ?? '') };
  }

  const routes = new Hono();
  routes
    .post('/files/uploads', async (http) => {
      const query = http.req.query();
      const { node, path } = targetOf(query, 'beginUpload');
      const content = new Uint8Array(await http.req.arrayBuffer());
      const result = describe(path, content);
      const entry = transfersOf(operations).start({
        kind: 'upload',
        title: `${path} (${result.checksum}) to ${node}`,
        query,
        *run(tools) {
          tools.onPhase('uploading');
          const ending = yield* uploadFile(tools.exchange, { path, content }, tools);
          return ending.ok ? { ok: true, result } : ending;
        },
      });
      return http.json<object>(entry, 202);
    })
    .post('/files/downloads', (http) => {
      const query = http.req.query();
      const { node, path } = targetOf(query, 'reportFileManifest');
      const entry = transfersOf(operations).start({
        kind: 'download',
        title: `${path} from ${node}`,
        query,
        *run(tools) {
          tools.onPhase('downloading');
          const ending = yield* downloads.fetch(tools.exchange, path, tools);
          if (!ending.ok) return ending;
          contents.set(entry.id, ending.content);
          return { ok: true, result: describe(path, ending.content) };
        },
      });
      return http.json<object>(entry, 202);
    })
    .get('/files/downloads/:id{[0-9]{1,15}}', (http) => {
      const content = contents.get(Number(http.req.param('id')));
      if (!content) return http.notFound();
      // Whatever a satellite sends, no browser may show it as a page of this server.
      return http.body(Uint8Array.from(content), 200, {
        'content-type': 'application/octet-stream',
        'content-disposition': 'attachment',
      });
    });
  return routes;
}
