import { recordOf } from '../../../../core/index.js';
import { ConfigurationTable, type ParameterSlot } from '../../../../flight/index.js';
import { ADCS_SETTINGS } from '../../instruments/dictionary.js';
import { configurationCommands } from '../commands/system.js';
import { SYSTEM_SETTINGS } from '../dictionary.js';
import type { Cdhs } from './cdhs.js';

const NAMES = ['system', 'adcs'] as const;
const SETTINGS = { system: SYSTEM_SETTINGS, adcs: ADCS_SETTINGS };
type TableName = (typeof NAMES)[number];

/** Loads both tables, unless the fallback applies, which is their defaults. */
export function startConfiguration(cdhs: Cdhs): void {
  const { node, errors } = cdhs;
  const slotsOf = (table: TableName): ParameterSlot[] =>
    Object.values<{ id: number }>(SETTINGS[table]).flatMap(
      ({ id }) => node.parametersById.get(id) ?? [],
    );
  const tables = recordOf(
    NAMES,
    (name) =>
      new ConfigurationTable(cdhs.ownFiles, { path: `/${name}`, version: 1 }, slotsOf(name)),
  );

  function announce(table: TableName): void {
    for (const slot of slotsOf(table)) slot.commanded.publish();
  }

  function load(table: TableName): 'corrupt' | undefined {
    const problems = tables[table].load();
    for (const problem of problems) {
      node.log('warning', `${table}: ${problem}`);
      errors.publish('configurationRefused');
    }
    announce(table);
    return problems.length > 0 ? 'corrupt' : undefined;
  }

  if (cdhs.fallback.isActive) for (const table of NAMES) tables[table].setAside();
  else NAMES.forEach(load);
  cdhs.serve(configurationCommands, {
    saveConfig: ({ table }) => tables[table].save(),
    loadConfig: ({ table }) => load(table),
    defaultConfig({ table }) {
      tables[table].restoreDefaults();
      announce(table);
    },
  });
}
