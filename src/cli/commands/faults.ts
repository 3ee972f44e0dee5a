import type { Command } from 'commander';
import { simulate } from '../../missions/simulate.js';
import { findMission } from '../find-mission.js';
import { examples, firmwareOption, jsonOption, missionArgument } from '../options.js';
import { formatTable, printJson, printLines } from '../output.js';

export function addFaults(program: Command): void {
  program
    .command('faults')
    .addArgument(missionArgument())
    .addOption(firmwareOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      '\nAdd until=power-cycle, reset, mended or a duration to change how long one lasts,\nand every=DURATION to make it repeat.',
    )
    .addHelpText('after', examples('faults fdir-bench'))
    .action(async (missionName: string, options: { firmware?: string[]; json?: boolean }) => {
      const { world } = await simulate(await findMission(missionName, options.firmware));
      const listed = [...world.faults.catalogue.values()].map(
        ({ name, kind, layout, options: { about, until, momentary } }) => ({
          name,
          kind,
          about,
          args: Object.entries(layout.fields).map(([key, field]) => ({
            name: key,
            unit: field.unit,
            default: field.default,
          })),
          until: momentary === true ? null : (until ?? 'mended'),
        }),
      );
      const rows = listed.map(({ name, kind, about, args, until }) => [
        [name, ...args.map((arg) => `${arg.name}=${arg.default ?? `<${arg.unit ?? '…'}>`}`)].join(
          ' ',
        ),
        kind,
        until ?? '',
        about,
      ]);
      if (options.json === true) printJson(listed);
      else printLines(formatTable([['fault', 'kind', 'until', 'about'], ...rows]));
    });
}
