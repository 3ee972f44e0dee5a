import { clipText, type Refusal, type UnixTime } from '../../../../core/index.js';
import { parseValues, PROCEDURE_LIMITS, ProcedureEngine } from '../../../../flight/index.js';
import type { Cdhs } from '../../cdhs/flight/cdhs.js';
import { COMMAND_LOG } from '../../cdhs/flight/files.js';
import { encodeReport } from '../../commands.js';
import { ENDPOINTS } from '../../wire.js';
import { scriptCommands, SCRIPT_LOG } from '../commands/scripts.js';

function sourceOf({ files }: Cdhs, path: string): Uint8Array | Refusal {
  const file = files.open(path);
  if (typeof file === 'string') return file;
  return file.sizeBytes > PROCEDURE_LIMITS.sourceBytes ? 'full' : file.read(0, file.sizeBytes);
}

/** Scripts are files, and go by their paths. Each is in memory only while it runs. */
export function serveScripts(cdhs: Cdhs): void {
  const { node } = cdhs;
  const engine = new ProcedureEngine(node, cdhs.sandbox, cdhs.commander);
  const running = (): string[] => engine.status().map(({ procedure }) => procedure);
  node.parameters.scriptsRunning.source = () => running().length;

  // A node's log lines reach only the umbilical, so these are kept, in RAM and in a file.
  const lines: { at: UnixTime; line: string }[] = [];
  const keep = (text: string): void => {
    const kept = { at: node.board.realTimeClock.now(), line: clipText(text, SCRIPT_LOG.lineBytes) };
    const { reply } = scriptCommands.getScriptLog;
    if (reply) cdhs.recorder.record(COMMAND_LOG, encodeReport(reply, kept, ENDPOINTS.cdhs));
    lines.push(kept);
    if (lines.length > SCRIPT_LOG.lines) lines.shift();
  };
  node.logged.subscribe(({ text }) => {
    if (running().some((path) => text.startsWith(`${path}: `))) keep(text);
  });
  engine.traced.subscribe(({ procedure, happening, step, detail }) => {
    const what = happening === 'step' ? `step ${step}` : happening;
    keep(detail === '' ? `${procedure} ${what}` : `${procedure} ${what}: ${detail}`);
    if (happening === 'failed') node.raise('scriptFailed');
  });

  cdhs.serve(scriptCommands, {
    startScript({ path, args: json }) {
      const args = parseValues(json);
      if (args === undefined) return 'bad-data';
      const source = sourceOf(cdhs, path);
      const refusal = typeof source === 'string' ? source : engine.load(path, source);
      if (refusal !== undefined) return refusal;
      const outcome = engine.activate(path, { level: 'step', args });
      engine.unloadWhenOver(path);
      return outcome;
    },
    stopScript: ({ path }) => engine.abort(path),
    stopScripts: () => void engine.abortAll(),
    passToScript({ path, values: json }) {
      const values = parseValues(json);
      return values === undefined ? 'bad-data' : engine.pass(path, values);
    },
    getScripts: (_, request) => request.reply({ paths: running() }),
    getScriptLog(_, request) {
      for (const line of lines) request.reply(line);
    },
  });
}
