import { randomBytes } from 'node:crypto';
import type { Command } from 'commander';
import { InputError } from '../core/errors.js';
import { Client, type ClientOptions } from '../host/server/client.js';
import { DEFAULT_MISSION } from '../missions/built-in.js';
import { type KeyOptions, withKeyOptions } from './radio-options.js';
import { stationLinkOption, type StationLink } from './station-link.js';

export interface DirectOptions extends ClientOptions, KeyOptions {
  readonly link?: StationLink;
  readonly mission?: string;
}

/** Lets a client's command be its own ground station, for as long as it lasts. */
export function withDirectOptions(command: Command): Command {
  return withKeyOptions(
    command
      .addOption(stationLinkOption())
      .option('--mission <name>', `with --link: a name or a path (default: ${DEFAULT_MISSION})`),
  );
}

/** Gives `use` a client of the running satellite, or with `--link` of a station of its own. */
export async function withClient<Result>(
  options: DirectOptions,
  use: (client: Client) => Promise<Result>,
): Promise<Result> {
  if (!options.link) {
    if ([options.mission, options.radioKey, options.encrypt].some((each) => each !== undefined))
      throw new InputError('--mission, --radio-key and --encrypt go with --link');
    return use(new Client(options));
  }
  // Loaded only here, so that a plain client starts without the ground and its server.
  const [{ openStation }, { startServer }] = await Promise.all([
    import('./station.js'),
    import('../host/server/server.js'),
  ]);
  const { mission = DEFAULT_MISSION } = options;
  const { operations, pacer, link } = await openStation(mission, options.link, options, {
    isBrief: true,
  });
  try {
    const token = randomBytes(18).toString('base64url');
    const server = await startServer(operations, { pacer, token, hasConsole: false });
    const running = pacer.runUntil(Infinity);
    try {
      return await use(new Client({ url: server.url, token }));
    } finally {
      pacer.stop();
      await running;
      server.close();
    }
  } finally {
    link.close();
  }
}
