import { concatBytes } from '../../../core/bytes.js';
import { bool, f64, record, u8, u16, type ValueOf } from '../../../core/layout/index.js';
import { keysOf, recordOf } from '../../../core/records.js';
import type { Sequence } from '../../../core/sequence.js';
import type { UnixTime } from '../../../core/utc.js';
import { StoredValue } from '../../../flight/storage/stored-value.js';
import type { Uart } from '../../../hal/ports.js';
import { fromQb50Seconds, qb50Seconds } from '../../dialect/numbers.js';
import { dataOf } from '../../dialect/packet.js';
import { DEADLINE } from '../../flight/exchange.js';
import type { UpsatRequest } from '../../flight/request.js';
import type { UpsatNode } from '../../flight/upsat-node.js';
import { probeService, scienceService } from '../science-service.js';
import { identityOf } from '../script.js';
import { LOGS, SCRIPT_SLOTS, STORE } from '../storage-service.js';
import type { Card, Failure } from './card.js';
import type { DataNode } from './node.js';
import { Probe } from './probe.js';
import { ScriptEngine } from './script-engine.js';
import type { ScriptSlots, StoredScript } from './script-slots.js';

const layout = record({ isOn: bool, chosen: u8, chosenAt: f64, onTime: u16, late: u16 });
type Kept = ValueOf<typeof layout>;
const FRESH: Kept = { isOn: true, chosen: 0, chosenAt: 0, onTime: 0, late: 0 };

const ERROR_RECORD = 0xfa;
const NO_SCRIPT = new Uint8Array(12);
const FIRST_SEQUENCE_INDEX = 0x41;

const onTheWire = (time: UnixTime): UnixTime => fromQb50Seconds(qb50Seconds(time));

/** Joins probe, scripts and the science log, and serves service 18. Its own task is `science state`. */
export class Science {
  readonly engine: ScriptEngine;
  private readonly probe: Probe;
  private readonly sinceBoot = { onTime: 0, late: 0, lost: 0, errors: 0 };
  private loaded: Kept | undefined;

  constructor(
    private readonly node: DataNode,
    subsystem: UpsatNode,
    private readonly parts: { card: Card; scripts: ScriptSlots; uart: Uart },
  ) {
    const { card, scripts, uart } = parts;
    const { parameters } = node;
    const probe = (this.probe = new Probe(subsystem, uart));
    const engine = (this.engine = new ScriptEngine(node, {
      scripts,
      probe,
      orders: () => this.kept,
    }));
    const saver = node.onDemand({ name: 'science state', deadline: DEADLINE }, () => this.save());
    probe.recorded.subscribe((entry) => card.log('science', entry));
    probe.failed.subscribe((cause) => {
      card.log('science', this.errorRecord(cause));
      node.raise('unitError', { cause });
    });
    engine.tookOver.subscribe((stored) => {
      if (!stored) return;
      parameters.lastScript.set(stored.slot);
      node.raise('scriptStart', { slot: stored.slot });
    });
    engine.served.subscribe((how) => {
      this.sinceBoot[how] = (this.sinceBoot[how] + 1) & 0xffff;
      if (how === 'lost') return;
      this.loaded = { ...this.kept, [how]: (this.kept[how] + 1) & 0xffff };
      saver.runAt();
    });
    parameters.scienceStart.set(qb50Seconds(node.board.realTimeClock.now()));
    parameters.areScriptsOn.source = () => Number(engine.active !== undefined);
    parameters.isScienceOn.source = () => Number(this.kept.isOn);
    parameters.runsOnTime.source = () => this.kept.onTime;
    parameters.runsLate.source = () => this.kept.late;
    this.serve(subsystem);
  }

  private get file(): StoredValue<Kept> {
    return new StoredValue(this.parts.card.files, { path: '/science', version: 1, layout });
  }

  private get kept(): Kept {
    if (!this.loaded && this.parts.card.problem === undefined) {
      const stored = this.file.load();
      this.loaded = typeof stored === 'string' ? FRESH : stored;
    }
    return this.loaded ?? FRESH;
  }

  private save(): Sequence<Failure> {
    return this.parts.card.change(STORE.science, () => this.file.save(this.kept));
  }

  /** If it cannot be saved the command fails, and the change holds until the next reset. */
  private order(change: Partial<Kept>): Sequence<Failure> {
    this.loaded = { ...this.kept, ...change };
    this.engine.wake();
    return this.save();
  }

  private errorRecord(cause: number): Uint8Array {
    const identity = (stored?: StoredScript): Uint8Array =>
      stored ? identityOf(stored.file) : NO_SCRIPT;
    const slots = SCRIPT_SLOTS.map((slot) => identity(this.parts.scripts.get(slot)));
    const start = Uint8Array.of(ERROR_RECORD, ++this.sinceBoot.errors, cause);
    const entry = new Uint8Array(LOGS.science.entryBytes);
    entry.set(concatBytes([start, identity(this.engine.active), ...slots]));
    return entry;
  }

  private status(): ValueOf<typeof scienceService.scienceStatus.layout> {
    const { probe, kept, sinceBoot } = this;
    const { active, run } = this.engine;
    return {
      time: onTheWire(this.node.board.realTimeClock.now()),
      lastResponse: onTheWire(probe.lastResponse),
      isScienceOn: kept.isOn,
      areScriptsOn: active !== undefined,
      script: active?.slot ?? 0,
      probe: probe.isOn ? 'on' : 'off',
      entry: (run?.entry ?? 0) & 0xff,
      sequence: run ? FIRST_SEQUENCE_INDEX + run.sequence - 1 : 0,
      hasProbeFailed: probe.hasFailed,
      runsOnTime: kept.onTime,
      runsLate: kept.late,
      onTimeSinceBoot: sinceBoot.onTime,
      lateSinceBoot: sinceBoot.late,
      lostSinceBoot: sinceBoot.lost,
    };
  }

  private serve(subsystem: UpsatNode): void {
    const { probe, engine } = this;
    const { realTimeClock } = this.node.board;
    const choose = (chosen: number): Sequence<Failure> =>
      this.order({ chosen, chosenAt: realTimeClock.now() });
    const passOn = (_: unknown, { packet }: UpsatRequest): Failure =>
      probe.send(dataOf(packet)) ? undefined : 'busy';
    const names = keysOf(probeService);
    subsystem.serve(
      probeService,
      recordOf(names, () => passOn),
    );
    subsystem.serve(scienceService, {
      probeOn: () => probe.setPower('powerOn'),
      probeOff: () => probe.setPower('powerOff'),
      probeCycle: () => probe.setPower('powerCycle'),
      wakeScripts: () => engine.wake(),
      reportScience: (_, request) => request.reply(scienceService.scienceStatus, this.status()),
      enableScience: ({ isOn }) => this.order({ isOn }),
      chooseScript: ({ slot }) =>
        slot === 0 || this.parts.scripts.get(slot) ? choose(slot) : 'no-file',
      resetScripts: () => choose(0),
    });
  }
}
