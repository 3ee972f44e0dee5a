import { join } from 'node:path';
import { checkElements, type Elements } from '../../astro/elements.js';
import { InputError, within } from '../../core/errors.js';
import { type Microseconds, minutes } from '../../core/time.js';
import type { Unsubscribe } from '../../core/topic.js';
import type { UnixTime } from '../../core/utc.js';
import type { World } from '../../sim/world.js';
import type { Report } from '../links/address.js';
import { ifRoom } from '../system-errors.js';
import { lockFolder } from './lock.js';
import { type Manifest, readManifest, writeManifest } from './manifest.js';
import { MemoryFile } from './memory-file.js';

/** The time on disk is kept ahead of the run, so that it is not behind when the run is killed. */
const RENEWAL_PERIOD = minutes(30);
const TIME_IN_HAND = minutes(35);
/** A sync for every write would slow a simulation a thousandfold, so writes share one. */
const SYNC_MS = 100;
/** What the world's steady time is kept as, among the nodes' clocks. */
const STEADY_CLOCK = '(steady)';
/** How often a full disk is tried again. */
const RETRY_MS = 5000;

/** A folder in which one process at a time keeps a mission's memories, clocks and orbit. */
export class StateFolder {
  private readonly found: Manifest | undefined;
  private readonly isHeld: boolean;
  private readonly endings: Unsubscribe[] = [];
  private readonly files = new Map<string, MemoryFile>();
  private flown: Elements | undefined;
  private savedBytes: Readonly<Record<string, number>> = {};
  /** Nothing is written after a write that failed, so the folder is as a power cut would leave it. */
  private isBehind = false;

  constructor(
    private readonly path: string,
    private readonly mission: string,
    private readonly report: Report = () => undefined,
  ) {
    if (path === '') throw new InputError('the state folder has no name');
    // Before the lock as well, so that a folder which is refused is left as it was.
    readManifest(path, mission);
    const unlock = ifRoom(
      () => lockFolder(path),
      (problem) => report(`${problem}; the flight goes on, and its state is not kept`),
    );
    this.isHeld = unlock !== undefined;
    if (unlock) this.endings.push(unlock);
    this.found = readManifest(path, mission);
  }

  /** Where the last run ended, or `earliest` if that is later. Nothing for a new folder. */
  resumeAt(earliest: UnixTime = 0): UnixTime | undefined {
    return this.found && Math.max(earliest, this.found.unixMicroseconds);
  }

  /** The orbit that the last run flew, if any. */
  get elements(): Elements | undefined {
    const elements = this.found?.elements;
    return elements && within(this.path, () => checkElements(elements));
  }

  /** Loads a world that has not yet run, and from then on writes each change as it happens. */
  attach(
    world: World,
    options: { readonly resumesClocks: boolean; readonly elements?: Elements },
  ): void {
    this.flown = options.elements;
    const { timeline } = world;
    for (const [name, cells] of world.memories) {
      const known = this.found ? this.found.memoryBytes : {};
      const file = new MemoryFile(
        join(this.path, `${name}.memory`),
        cells,
        known && (known[name] ?? 0),
      );
      if (file.doubt !== undefined) this.report(file.doubt);
      this.files.set(name, file);
    }
    for (const [name, clock] of options.resumesClocks ? world.clocks : []) {
      clock.set(Math.max(0, world.start + (this.found?.clockLeadMicroseconds[name] ?? 0)));
    }
    const { unixMicroseconds = 0, clockLeadMicroseconds: leads } = this.found ?? {};
    world.steadyLead = Math.max(0, unixMicroseconds + (leads?.[STEADY_CLOCK] ?? 0) - world.start);
    if (!this.isHeld) return;
    const renew = (): void => this.save(world, TIME_IN_HAND);
    this.write(renew);
    // Flight code would take the error for its own and contain it, so it is thrown from outside.
    const guarded = (action: () => void): void => {
      try {
        action();
      } catch (error) {
        timeline.at(world.now, () => {
          throw error;
        });
      }
    };
    const write = (action: () => void): void => guarded(() => this.write(action));
    const timer = timeline.every(RENEWAL_PERIOD, () => write(renew));
    const retry = setInterval(() => guarded(() => this.catchUp(world)), RETRY_MS).unref();
    let pendingSync: NodeJS.Timeout | undefined;
    const sync = (): void => {
      const lengths = Object.entries(this.syncFiles());
      if (lengths.some(([name, bytes]) => bytes !== this.savedBytes[name])) renew();
    };
    const store = (name: string, offset: number, length: number): void =>
      write(() => {
        this.files.get(name)?.store(offset, length);
        pendingSync ??= setTimeout(() => {
          pendingSync = undefined;
          write(sync);
        }, SYNC_MS).unref();
      });
    this.endings.push(
      ...[...this.files.values()].map((file) => () => file.close()),
      () => {
        this.catchUp(world);
        this.write(() => this.save(world, 0));
        if (this.isBehind) this.report(`${this.path}: it lacks all since the disk filled`);
      },
      () => clearTimeout(pendingSync),
      () => clearInterval(retry),
      () => timeline.cancel(timer),
      ...[...world.clocks.values()].map(({ jumped }) => jumped.subscribe(() => write(renew))),
      ...[...world.memories].map(([name, cells]) =>
        cells.changed.subscribe(({ offset, length }) => store(name, offset, length)),
      ),
      () => world.closing.publish(),
    );
  }

  /** The lock goes last. Nothing is lost if this fails, or is never called. */
  close(): void {
    for (const end of this.endings.splice(0).reverse()) {
      try {
        end();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
  }

  private write(action: () => void): void {
    if (this.isBehind) return;
    ifRoom(action, (problem) => {
      this.isBehind = true;
      this.report(`${problem}; the flight goes on, and its state is kept again once there is room`);
    });
  }

  private catchUp(world: World): void {
    if (!this.isBehind) return;
    const rewrite = (): void => {
      // A new folder must have its manifest before any memory.
      this.save(world, TIME_IN_HAND);
      for (const file of this.files.values()) file.rewrite();
      this.save(world, TIME_IN_HAND);
      this.isBehind = false;
      this.report(`${this.path}: there is room again, and the state is kept`);
    };
    ifRoom(rewrite, () => undefined);
  }

  /** Returns the length of each. */
  private syncFiles(): Record<string, number> {
    for (const file of this.files.values()) file.sync();
    return Object.fromEntries([...this.files].map(([name, file]) => [name, file.durableBytes]));
  }

  private save(world: World, ahead: Microseconds): void {
    const memoryBytes = { ...this.found?.memoryBytes, ...this.syncFiles() };
    const now = world.start + world.now;
    const leads = [...world.clocks].map(([name, clock]) => [name, clock.now() - now] as const);
    if (world.steadyLead > 0) leads.push([STEADY_CLOCK, world.steadyLead]);
    writeManifest(this.path, {
      mission: this.mission,
      unixMicroseconds: now + ahead,
      clockLeadMicroseconds: Object.fromEntries(leads),
      memoryBytes,
      elements: this.flown,
    });
    this.savedBytes = memoryBytes;
  }
}
