import { InputError, lookUp, within } from '../core/errors.js';
import { RadioTerminal } from '../ground/radio/terminal.js';
import type { Listener, Report } from '../host/links/address.js';
import { linesOf } from '../host/links/lines.js';
import { checkLink, checkYamcsPort, openLink, openYamcsPort } from '../host/links/open.js';
import { parseNamedLink } from '../host/links/url.js';
import { outsideNodes } from '../spacecraft/outside.js';
import type { Simulation } from '../spacecraft/simulation.js';
import { note } from './output.js';
import { announceDemoKey } from './radio-options.js';

export interface LinkOptions {
  readonly link?: readonly string[];
  readonly yamcs?: boolean;
}

const reportAs =
  (name: string): Report =>
  (news) =>
    note(`${name}: ${news}`);

/** What `flatsat run` plugs into a simulation. It checks all names at once, and opens later. */
export class RunLinks {
  private readonly openers: (() => Promise<[name: string, Listener]>)[] = [];
  private readonly checks: (() => Promise<void>)[] = [];
  private readonly listeners: Listener[] = [];

  constructor(simulation: Simulation, options: LinkOptions) {
    const { spacecraft, station } = simulation;
    const lines = linesOf(simulation);
    const unplugged = new Map(lines);
    for (const text of options.link ?? []) {
      const { name, url } = within('--link', () => parseNamedLink(text));
      const line = within('--link', () => lookUp('link', name, lines));
      for (const [each, other] of lines) if (other === line) unplugged.delete(each);
      this.checks.push(() => checkLink(url));
      this.openers.push(async () => {
        const listener = await openLink(line, url, { report: reportAs(name) });
        if (line === station && station instanceof RadioTerminal)
          announceDemoKey(station.options.security);
        return [name, listener];
      });
    }
    for (const node of outsideNodes(simulation)) {
      const linesIn = (some: typeof lines): string[] =>
        [...some].flatMap(([name, { standsInFor }]) => (standsInFor === node ? name : []));
      const [all, loose] = [linesIn(lines), linesIn(unplugged)];
      if (all.length > 0 && loose.length === all.length)
        throw new InputError(`--without ${node}: give a --link for one of ${all.join(', ')}`);
      if (loose.length > 0) note(`${node} is outside, with no link on ${loose.join(', ')}`);
    }
    for (const use of options.yamcs === true ? (['telemetry', 'commands'] as const) : []) {
      const { umbilical } = spacecraft.links;
      this.checks.push(() => checkYamcsPort(use));
      this.openers.push(async () => [
        `Yamcs ${use}`,
        await openYamcsPort(umbilical, use, reportAs('Yamcs')),
      ]);
    }
  }

  /** Throws now what `open` would, for a busy port or a missing device. */
  async check(): Promise<void> {
    for (const check of this.checks) await check();
  }

  /** If one fails, those before it are still open. */
  async open(): Promise<void> {
    for (const open of this.openers) {
      const [name, listener] = await open();
      this.listeners.push(listener);
      note(`${name} on ${listener.url}`);
    }
  }

  close(): void {
    for (const listener of this.listeners) listener.close();
  }
}
