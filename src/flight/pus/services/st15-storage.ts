import type { Outcome } from '../../../core/refusal.js';
import type { Sequence } from '../../../core/sequence.js';
import type { Memory } from '../../../hal/memory.js';
import { storageService } from '../../../protocol/pus/services/st15-storage.js';
import type { Work } from '../../kernel/work.js';
import { LinkPacer } from '../../net/link-pacer.js';
import type { PacketLink } from '../../net/link.js';
import type { JournalOptions } from '../../storage/journal.js';
import type { Handler } from '../dispatcher.js';
import { PacketFilter, type Rule, type RuleList } from '../packet-filter.js';
import type { PusRequest } from '../request.js';
import { type Provider, serve } from '../serve.js';
import type { Catalogue, NewStore } from '../stores/catalogue.js';
import type { PacketStore } from '../stores/packet-store.js';
import { PacketStores } from '../stores/packet-stores.js';
import { Player } from '../stores/player.js';
import {
  asIdRules,
  asStructureRules,
  asTypeRules,
  type FilterChange,
  rulesToAdd,
  rulesToDelete,
} from './filter-rules.js';

interface StorageOptions extends Pick<JournalOptions, 'onDamage'> {
  /** For the stores and their definitions, and nothing else. */
  readonly memory: Memory;
  /** The stores that there are until a command changes any. */
  readonly table?: readonly NewStore[];
  /** The links of channels 1 and up. Channel 0 is the node's own link. */
  readonly channels?: readonly PacketLink[];
}

interface OneStore {
  readonly store: string;
}

const unless = (isAllowed: boolean): Outcome => (isAllowed ? undefined : 'wrong-state');

/** ST[15]. Every packet that passes through the node's downlink is offered to the stores. */
export function serveStorage({ table = [], channels = [], ...rest }: StorageOptions): Provider {
  return serve(storageService, (messages, { node, profile: { tailoring }, downlink }) => {
    const pacers = [downlink.pacer, ...channels.map((link) => new LinkPacer(link))];
    const stores = new PacketStores(node, {
      ...rest,
      tailoring,
      table,
      channelCount: pacers.length,
    });
    pacers.forEach((pacer, number) => new Player(node, stores, { number, pacer, tailoring }));
    downlink.generated.subscribe((packet) => stores.offer(packet));
    const now = (): number => node.board.realTimeClock.now();

    const withStore = <Result>(
      name: string,
      use: (store: PacketStore) => Result,
    ): Result | 'unknown-id' => {
      const store = stores.byName.get(name);
      return store ? use(store) : 'unknown-id';
    };
    const editOne = (
      name: string,
      plan: (store: PacketStore, catalogue: Catalogue) => Work,
    ): Work => stores.edit((catalogue) => withStore(name, (store) => plan(store, catalogue)));
    /** Plans for each store named, or for all. Those that were not refused then get `finish`. */
    const editEach = (
      names: readonly string[],
      request: PusRequest,
      plan: (store: PacketStore, catalogue: Catalogue) => Outcome,
      finish?: (store: PacketStore) => Sequence<Outcome>,
    ): Work =>
      stores.edit(function* (catalogue) {
        const passed: PacketStore[] = [];
        request.each(names.length === 0 ? [...stores.byName.keys()] : names, (name) =>
          withStore(name, (store) => plan(store, catalogue) ?? void passed.push(store)),
        );
        for (const store of passed) {
          const failure = finish && (yield* finish(store));
          if (failure) return failure;
        }
        return undefined;
      });
    const setEach =
      (
        changes: Parameters<Catalogue['update']>[1],
      ): Handler<{ readonly stores: readonly string[] }> =>
      ({ stores: names }, request) =>
        editEach(names, request, ({ name }, catalogue) => catalogue.update(name, changes));
    const setKind =
      (kind: 'circular' | 'bounded'): Handler<OneStore> =>
      ({ store }) =>
        editOne(
          store,
          ({ isIdle }, catalogue) => unless(isIdle) ?? catalogue.update(store, { kind }),
        );
    const changeRules =
      (verb: 'add' | 'delete', list: RuleList): Handler<OneStore & FilterChange> =>
      ({ store, applications }, request) =>
        editOne(store, ({ definition }, catalogue) => {
          const filter = new PacketFilter(tailoring, definition.rules);
          const rules = (verb === 'add' ? rulesToAdd : rulesToDelete)(list, applications);
          request.each(rules, (rule) => filter[verb](rule));
          return catalogue.update(store, { rules: filter.rules });
        });
    const reportRules = (
      store: string,
      list: RuleList,
      reply: (rules: readonly Rule[]) => void,
    ): Work => editOne(store, ({ filter }) => reply(filter.rulesOf(list)));

    return {
      enableStorage: setEach({ isStoring: true }),
      disableStorage: setEach({ isStoring: false }),
      createStores: (values, request) =>
        stores.edit((catalogue) =>
          request.each(values.stores, ({ store: name, ...rest }) =>
            catalogue.create({ name, ...rest }),
          ),
        ),
      deleteStores: ({ stores: names }, request) =>
        editEach(
          names,
          request,
          ({ name, isIdle }, catalogue) => unless(isIdle) ?? catalogue.delete(name),
        ),
      resizeStores: (values, request) =>
        stores.edit((catalogue) =>
          request.each(values.stores, ({ store, sizeBytes }) =>
            withStore(
              store,
              ({ isIdle, journal }) =>
                unless(isIdle) ?? catalogue.resize(store, sizeBytes, journal.count === 0),
            ),
          ),
        ),
      makeStoreCircular: setKind('circular'),
      makeStoreBounded: setKind('bounded'),
      setStoreChannel: ({ store, channel }) =>
        editOne(
          store,
          ({ isRetrieving }, catalogue) =>
            unless(!isRetrieving) ?? catalogue.update(store, { channel }),
        ),
      deleteStoredPackets: ({ to, stores: names }, request) =>
        editEach(
          names,
          request,
          (store) => unless(!store.isRetrieving),
          (store) => store.deleteUpTo(to),
        ),
      copyStoredPackets: ({ window, source, target }) =>
        editOne(target, (into) =>
          withStore(source, (store) => {
            const { from, to } = { from: -Infinity, to: Infinity, ...window };
            if (from > to || store === into) return 'bad-data';
            return (
              unless(into.isIdle && into.journal.count === 0) ?? into.copyFrom(store, { from, to })
            );
          }),
        ),

      startRangeRetrieval: ({ ranges }, request) =>
        stores.edit(() =>
          request.each(ranges, (range) =>
            withStore(range.store, (store) => stores.startRange(store, range)),
          ),
        ),
      abortRangeRetrieval: ({ stores: names }, request) =>
        editEach(names, request, (store) => (store.range = undefined)),
      setOpenRetrievalStart: ({ from, stores: names }, request) =>
        from > now()
          ? 'bad-data'
          : editEach(
              names,
              request,
              (store) => unless(!store.isOpenRetrieving),
              (store) => stores.moveCursor(store, store.journal.find(from)),
            ),
      resumeOpenRetrieval: (values, request) =>
        setEach({ openRetrieval: values.stores.length === 0 ? 'catchingUp' : 'running' })(
          values,
          request,
        ),
      suspendOpenRetrieval: setEach({ openRetrieval: 'suspended' }),

      summariseStores: ({ stores: names }, request) =>
        stores.edit(() =>
          request.reply(messages.storeSummaries, {
            stores: request
              .selectOrAll(names, stores.byName)
              .map((store) => ({ store: store.name, ...store.summarise(now()) })),
          }),
        ),
      reportStoreStatus: (_, request) =>
        stores.edit(() =>
          request.reply(messages.storeStatus, {
            stores: [...stores.byName.values()].map((store) => ({
              store: store.name,
              storing: store.definition.isStoring,
              openRetrieval: store.isOpenRetrieving,
              rangeRetrieval: store.range !== undefined,
            })),
          }),
        ),
      reportStoreDefinitions: (_, request) =>
        stores.edit(() =>
          request.reply(messages.storeDefinitions, {
            stores: [...stores.byName].map(([store, { definition }]) => ({ store, ...definition })),
          }),
        ),

      addStoredTypes: changeRules('add', 'types'),
      deleteStoredTypes: changeRules('delete', 'types'),
      addStoredHousekeeping: changeRules('add', 'housekeeping'),
      deleteStoredHousekeeping: changeRules('delete', 'housekeeping'),
      addStoredDiagnostics: changeRules('add', 'diagnostics'),
      deleteStoredDiagnostics: changeRules('delete', 'diagnostics'),
      blockEventStorage: changeRules('add', 'blockedEvents'),
      unblockEventStorage: changeRules('delete', 'blockedEvents'),
      reportStoredTypes: ({ store }, request) =>
        reportRules(store, 'types', (rules) =>
          request.reply(messages.storedTypes, { store, applications: asTypeRules(rules) }),
        ),
      reportStoredHousekeeping: ({ store }, request) =>
        reportRules(store, 'housekeeping', (rules) =>
          request.reply(messages.storedHousekeeping, {
            store,
            applications: asStructureRules(rules),
          }),
        ),
      reportStoredDiagnostics: ({ store }, request) =>
        reportRules(store, 'diagnostics', (rules) =>
          request.reply(messages.storedDiagnostics, {
            store,
            applications: asStructureRules(rules),
          }),
        ),
      reportUnstoredEvents: ({ store }, request) =>
        reportRules(store, 'blockedEvents', (rules) =>
          request.reply(messages.unstoredEvents, { store, applications: asIdRules(rules) }),
        ),
    };
  });
}
