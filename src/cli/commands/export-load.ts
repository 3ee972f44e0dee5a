import type { Command } from 'commander';
import { concatBytes, toHex } from '../../core/bytes.js';
import { monitorLoad } from '../../ground/sheets/monitor-load.js';
import { monitorSheetOf } from '../../ground/sheets/monitor-sheet.js';
import { findMission } from '../find-mission.js';
import { examples, jsonOption, loadMonitors, missionArgument, monitorsOption } from '../options.js';
import { printJson, printLines } from '../output.js';

interface Options {
  readonly monitors?: string;
  readonly replace?: boolean;
  readonly raw?: boolean;
  readonly json?: boolean;
}

async function exportLoad(missionName: string, options: Options): Promise<void> {
  const mission = await findMission(missionName);
  const sheet = monitorSheetOf(mission, await loadMonitors(mission, options.monitors));
  const load = monitorLoad(mission.createProtocol(), sheet, { replaces: options.replace });
  if (options.raw === true) process.stdout.write(concatBytes(load.map(({ packet }) => packet)));
  else if (options.json === true) {
    printJson(
      load.map(({ type: { node, name, label }, args, text, packet }) => ({
        node,
        name,
        label,
        args,
        text,
        hex: toHex(packet),
      })),
    );
  } else printLines(load.map(({ packet }) => toHex(packet)));
}

export function addExportLoad(parent: Command): void {
  parent
    .command('load')
    .description('print a monitor sheet as PUS-C telecommands, a line of hex each')
    .addArgument(missionArgument())
    .addOption(monitorsOption())
    .option('--replace', 'first delete all monitors and actions of the nodes that it names')
    .option('--raw', 'write the packets as bytes, one after another')
    .addOption(jsonOption().conflicts('raw'))
    .addHelpText(
      'after',
      examples('export load fdir-bench --monitors monitors.xlsx --replace > load.hex'),
    )
    .action(exportLoad);
}
