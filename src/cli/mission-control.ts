import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatDuration, ms, seconds } from '../core/time.js';
import type { Operations } from '../ground/operations.js';
import { Archive } from '../host/archive/archive.js';
import { FILE_NAME } from '../host/archive/opening.js';
import { ownerOf } from '../host/archive/owner.js';
import { heldInMemory, Recorder } from '../host/archive/recorder.js';
import type { Pacer } from '../host/pacer.js';
import { RunFolder } from '../host/server/local-runs.js';
import { type RunningServer, startServer } from '../host/server/server.js';
import { explaining, ifRoom } from '../host/system-errors.js';
import { note } from './output.js';

const DEFAULT_PORT = 8420;

export interface ControlOptions {
  readonly console: boolean;
  readonly state?: string;
  readonly archiveLimit?: number;
  readonly host?: string;
  readonly port?: number;
  readonly token?: string;
}

/** The archive and the server of `flatsat run` and `ground`. It records from the moment that it is made. */
export class MissionControl {
  /** Whether the archive is on disk from the start, and outlasts the run. */
  readonly isKept: boolean;
  private readonly folder: RunFolder | undefined;
  private readonly recorder: Recorder;
  private server: RunningServer | undefined;

  constructor(
    private readonly operations: Operations,
    private readonly options: ControlOptions,
  ) {
    const { state, archiveLimit: limitBytes } = options;
    const owner = ownerOf(operations);
    const goOnInMemory = (problem: string): void => {
      note(`${problem}; the flight goes on, and its archive is held in memory and not kept`);
    };
    const isNew = state !== undefined && !existsSync(join(state, FILE_NAME));
    const open = (folder: string): Archive =>
      Archive.open(folder, { owner, limitBytes, isTemporary: state === undefined });
    const keep = (folder: string): Archive =>
      ifRoom(
        () => open(folder),
        (problem) => note(heldInMemory(problem)),
      ) ?? Archive.awaitingRoom(folder, { owner, limitBytes });
    const kept = state === undefined ? undefined : keep(state);
    this.isKept = kept?.isAwaitingRoom === false;
    if (isNew) note(`${state} had no archive, so a new one begins`);
    const folder = (this.folder = ifRoom(
      () => explaining(tmpdir(), () => new RunFolder()),
      state === undefined ? goOnInMemory : note,
    ));
    const temporary =
      state === undefined && folder ? ifRoom(() => open(folder.path), goOnInMemory) : undefined;
    this.recorder = new Recorder(operations, kept ?? temporary ?? Archive.inMemory(), {
      handicap: (kept ?? temporary) ? undefined : 'the disk is full, so the archive is not kept',
      report: note,
      wallClock: owner.isSimulated ? undefined : () => ms(Date.now()),
    });
    const shift = seconds(Math.round(this.recorder.shift / seconds(1)));
    if (shift > 0)
      note(
        `the archive reaches past this run's date, so this run is filed ${formatDuration(shift)} later`,
      );
  }

  /** Whether what comes in now reaches the disk. */
  get isWriting(): boolean {
    return this.recorder.trouble === undefined;
  }

  /** Returns the address to open. */
  async serve(pacer: Pacer): Promise<string> {
    const { operations, recorder } = this;
    const { host, port, console: hasConsole } = this.options;
    const ports = port === undefined ? [DEFAULT_PORT, 0] : [port];
    this.server = await startServer(operations, {
      pacer,
      recorder,
      host,
      ports,
      token: this.options.token,
      hasConsole,
    });
    const { url, token } = this.server;
    const run = { mission: operations.mission.name, url, token };
    ifRoom(
      () => explaining(tmpdir(), () => this.folder?.announce(run)),
      (problem) => note(`${problem}; other commands need --url to find this run`),
    );
    if (port === undefined && this.server.port !== DEFAULT_PORT)
      note(`port ${DEFAULT_PORT} is in use, so a free one was taken`);
    const address = token === undefined ? url : `${url}/#token=${token}`;
    note(`${hasConsole ? 'console' : 'API'} on ${address}`);
    return address;
  }

  close(): void {
    this.server?.close();
    this.recorder.close();
    this.folder?.remove();
  }
}
