import { encode, fromRaw, type Writer } from '../../../core/layout/index.js';
import type { Outcome } from '../../../core/refusal.js';
import type { Microseconds } from '../../../core/time.js';
import type { Messages } from '../../../protocol/pus/service.js';
import { housekeepingService } from '../../../protocol/pus/services/st03-housekeeping.js';
import { parameterService } from '../../../protocol/pus/services/st20-parameters.js';
import { SOURCE_IDS } from '../../../protocol/pus/tailoring.js';
import type { ParameterSlot } from '../../kernel/parameters.js';
import type { Handler } from '../dispatcher.js';
import { type Provider, type Pus, serve } from '../serve.js';
import { type Configuration, Configurations, type ReportKind } from './st03-configurations.js';
import { type Contents, type Structure, Structures } from './st03-structures.js';

type Table = Messages<ReturnType<typeof housekeepingService.messages>>;
type Ids = Handler<{ readonly structureIds: readonly number[] }>;
interface Period {
  readonly structureId: number;
  readonly interval: Microseconds;
}

interface Values {
  readonly structure: Structure;
  readonly values: readonly number[];
}

/** Only a float can say that it has no reading. */
const canCarry = ({ rawLayout }: ParameterSlot, value: number = NaN): boolean =>
  rawLayout.kind === 'float' || !Number.isNaN(value);

/** Housekeeping and diagnostic reports differ in their subtypes alone. */
class Reports {
  readonly structures: Structures;
  /** Those whose last report lacked a value, so that the log tells of it once. */
  private readonly lacking = new WeakSet<Structure>();

  constructor(
    private readonly kind: ReportKind,
    private readonly messages: Table,
    private readonly pus: Pus,
  ) {
    const { maxDataBytes } = pus.downlink;
    const { layout } = messages.housekeepingStructure;
    this.structures = new Structures(pus.node, kind, {
      fits: (valueBytes, contents) =>
        pus.profile.tailoring.structureId.sizeBytes + valueBytes <= maxDataBytes &&
        encode(layout, { structureId: 0, enabled: false, interval: 0, ...contents }).length <=
          maxDataBytes,
      report: (structure) => this.sendValues(structure, SOURCE_IDS.unasked),
    });
  }

  readonly create: Handler<Period & Contents> = (values) =>
    this.structures.create(values.structureId, values.interval, values);

  readonly append: Handler<{ readonly structureId: number } & Contents> = (values) =>
    this.structures.append(values.structureId, values);

  readonly setIntervals: Handler<{ readonly structures: readonly Period[] }> = (values, request) =>
    request.each(values.structures, (period) =>
      this.structures.configure(period.structureId, period),
    );

  readonly reportStructures: Ids = ({ structureIds }, request) => {
    for (const { structureId, enabled, interval, contents } of request.select(
      structureIds,
      this.structures.table,
    )) {
      request.reply(this.messages[`${this.kind}Structure`], {
        structureId,
        enabled,
        interval,
        ...contents,
      });
    }
  };

  readonly reportPeriods: Ids = ({ structureIds }, request) => {
    const structures = request.select(structureIds, this.structures.table);
    request.reply(this.messages[`${this.kind}Periods`], { structures });
  };

  readonly reportOnce: Ids = ({ structureIds }, request) => {
    const structures = request.select(structureIds, this.structures.table);
    request.start();
    for (const structure of structures) this.sendValues(structure, request.sourceId);
  };

  setEnabled(enabled: boolean): Ids {
    return ({ structureIds }, request) =>
      request.each(structureIds, (id) => this.structures.configure(id, { enabled }));
  }

  deleteUnlessIn(configurations: Configurations): Ids {
    return ({ structureIds }, request) =>
      request.each(structureIds, (structureId) =>
        configurations.uses({ kind: this.kind, structureId })
          ? 'in-use'
          : this.structures.delete(structureId),
      );
  }

  private sendValues(structure: Structure, destinationId: number): void {
    const values = structure.readValues();
    const report = { structure, values };
    if (structure.slots.every((slot, index) => canCarry(slot, values[index]))) {
      this.lacking.delete(structure);
      this.pus.downlink.sendAs(this.messages[this.kind], this.valuesLayout, report, destinationId);
    } else this.sendTheRest(report, destinationId);
  }

  /** A report cannot leave a value out, but TM[20,2] can. Only ST[20] binds a parameter to a chip. */
  private sendTheRest({ structure, values }: Values, destinationId: number): void {
    const { node, profile, downlink } = this.pus;
    const missing = new Set<string>();
    const parameters = structure.slots.flatMap((slot, index) => {
      const { id, name, type } = slot.parameter;
      const raw = values[index] ?? NaN;
      if (canCarry(slot, raw)) return { parameterId: id, value: fromRaw(type, raw) };
      missing.add(name);
      return [];
    });
    if (!this.lacking.has(structure)) {
      const what = `${this.kind} ${structure.structureId}`;
      node.log(
        'warning',
        `${what} goes as TM[20,2], with no reading of ${[...missing].join(', ')}`,
      );
    }
    this.lacking.add(structure);
    downlink.send(profile.messagesOf(parameterService).parameters, { parameters }, destinationId);
  }

  private readonly valuesLayout = {
    write: (writer: Writer, { structure, values }: Values): void => {
      this.pus.profile.tailoring.structureId.write(writer, structure.structureId);
      structure.slots.forEach((slot, index) => slot.rawLayout.write(writer, values[index] ?? 0));
    },
  };
}

function startDeclaredReports({ node }: Pus, structures: Structures): void {
  for (const { id, name, period, parameters } of node.dictionary.housekeeping.values()) {
    const contents = { parameterIds: parameters.map((parameter) => parameter.id), sampledSets: [] };
    const refusal =
      structures.create(id, period, contents) ?? structures.configure(id, { enabled: true });
    if (refusal) throw new Error(`The housekeeping report ${name} is refused: ${refusal}`);
  }
}

/** ST[03]. The dictionary's reports go out from boot. */
export function serveHousekeeping(): Provider {
  return serve(housekeepingService, (messages, pus) => {
    const housekeeping = new Reports('housekeeping', messages, pus);
    const diagnostic = new Reports('diagnostic', messages, pus);
    const configurations = new Configurations({
      housekeeping: housekeeping.structures,
      diagnostic: diagnostic.structures,
    });
    const editEntries =
      <Entry>(
        edit: (configuration: Configuration, entry: Entry) => Outcome,
      ): Handler<{ readonly configurationId: number; readonly entries: readonly Entry[] }> =>
      ({ configurationId, entries }, request) => {
        const configuration = configurations.table.get(configurationId);
        if (!configuration) return 'unknown-id';
        request.each(entries, (entry) => edit(configuration, entry));
        return undefined;
      };
    startDeclaredReports(pus, housekeeping.structures);

    return {
      createHousekeeping: housekeeping.create,
      createDiagnostic: diagnostic.create,
      deleteHousekeeping: housekeeping.deleteUnlessIn(configurations),
      deleteDiagnostic: diagnostic.deleteUnlessIn(configurations),
      enableHousekeeping: housekeeping.setEnabled(true),
      disableHousekeeping: housekeeping.setEnabled(false),
      enableDiagnostic: diagnostic.setEnabled(true),
      disableDiagnostic: diagnostic.setEnabled(false),
      reportHousekeepingStructures: housekeeping.reportStructures,
      reportDiagnosticStructures: diagnostic.reportStructures,
      reportHousekeeping: housekeeping.reportOnce,
      reportDiagnostic: diagnostic.reportOnce,
      appendHousekeeping: housekeeping.append,
      appendDiagnostic: diagnostic.append,
      setHousekeepingIntervals: housekeeping.setIntervals,
      setDiagnosticIntervals: diagnostic.setIntervals,
      reportHousekeepingPeriods: housekeeping.reportPeriods,
      reportDiagnosticPeriods: diagnostic.reportPeriods,

      applyReportConfigurations({ exclusive, configurationIds }, request) {
        request.each(configurationIds, (id) => configurations.checkAll(id));
        configurations.apply(configurationIds, exclusive);
      },
      createReportConfiguration: ({ configurationId, entries }) =>
        configurations.create(configurationId, entries),
      deleteReportConfigurations: ({ configurationIds }, request) =>
        request.each(configurationIds, (id) => configurations.delete(id)),
      reportReportConfigurations({ configurationIds }, request) {
        for (const configuration of request.select(configurationIds, configurations.table)) {
          request.reply(messages.reportConfiguration, configuration);
        }
      },
      addConfigurationEntries: editEntries((configuration, entry) =>
        configurations.add(configuration, entry),
      ),
      removeConfigurationEntries: editEntries((configuration, entry) =>
        configurations.remove(configuration, entry),
      ),
      modifyConfigurationEntries: editEntries((configuration, entry) =>
        configurations.modify(configuration, entry),
      ),
    };
  });
}
