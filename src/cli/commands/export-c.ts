import type { Command } from 'commander';
import { lookUp, within } from '../../core/errors.js';
import { toCHeader } from '../../ground/c-header/header.js';
import { monitorSheetOf } from '../../ground/sheets/monitor-sheet.js';
import { checkOutputs, writeOutput } from '../../host/files.js';
import { findUnbuilt } from '../find-mission.js';
import { examples, jsonOption, loadMonitors, missionArgument, monitorsOption } from '../options.js';
import { printJson } from '../output.js';

interface Options {
  readonly node?: string;
  readonly monitors?: string;
  readonly out?: string;
  readonly json?: boolean;
}

async function exportC(place: string, { node, monitors, out, json }: Options): Promise<void> {
  checkOutputs({ '--out': out }, [place, monitors]);
  // Firmware needs the header before it can be built.
  const mission = await findUnbuilt(place);
  const protocol = mission.createProtocol();
  const byNode = new Map(protocol.dictionaries.map((each) => [each.name, each]));
  const dictionaries =
    node === undefined
      ? protocol.dictionaries
      : [within('--node', () => lookUp('node', node, byNode))];
  const sheet = monitorSheetOf(mission, await loadMonitors(mission, monitors));
  const header = toCHeader({ mission: mission.name, protocol, dictionaries, sheet });
  if (out !== undefined) writeOutput(out, header);
  if (json === true) printJson({ mission: mission.name, header });
  else if (out === undefined) process.stdout.write(header);
}

export function addExportC(parent: Command): void {
  parent
    .command('c')
    .description('print the dictionary’s ids and layouts, and the monitor sheet, as a C header')
    .addArgument(missionArgument())
    .option('--node <name>', 'only this node (default: all)')
    .addOption(monitorsOption())
    .option('--out <file>', 'write it there')
    .addOption(jsonOption())
    .addHelpText('after', examples('export c reference --node eps --out dictionary.h'))
    .action(exportC);
}
