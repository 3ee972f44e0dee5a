import { concatBytes, NO_BYTES } from '../../../core/bytes.js';
import type { Outcome, Refusal } from '../../../core/refusal.js';
import { type Sequence, sleep } from '../../../core/sequence.js';
import {
  deviceService,
  pulseOf,
  switchingOf,
} from '../../../protocol/pus/services/st02-devices.js';
import type { DeviceStatus, DeviceTables } from '../../devices/device-tables.js';
import { byAddress } from '../../kernel/addressed.js';
import type { PusRequest } from '../request.js';
import { type Provider, serve } from '../serve.js';

type Step = () => Sequence<Outcome>;

const outcomeOf = (status: DeviceStatus): Outcome =>
  status === 'ok' ? undefined : 'device-failed';

/** Commands often depend on those before them, so the first to fail ends the request. */
function* commandAll<Entry>(
  request: PusRequest,
  entries: readonly Entry[],
  prepare: (entry: Entry) => Step | Refusal,
): Sequence<Outcome> {
  const steps = request.allOrNone(entries, prepare) ?? [];
  for (const [index, step] of steps.entries()) {
    const outcome = yield* step();
    request.step(index + 1, outcome);
    if (outcome) return outcome;
  }
  return undefined;
}

/** A device that fails does not keep the others from being read. */
function* readAll(steps: readonly Step[] = []): Sequence<Outcome> {
  let failure: Outcome;
  for (const step of steps) failure = (yield* step()) ?? failure;
  return failure;
}

/** ST[02]. One bad entry refuses its whole request, except in a register dump. */
export function serveDevices(tables: DeviceTables): Provider {
  return serve(deviceService, (messages, { node: { dictionary } }) => {
    const switches = byAddress(dictionary, 'switches', tables.switches);
    const lines = byAddress(dictionary, 'pulseLines', tables.pulseLines);
    const registers = byAddress(dictionary, 'registers', tables.registers);
    const physical = byAddress(dictionary, 'physicalDevices', tables.physicalDevices);
    const logical = byAddress(dictionary, 'logicalDevices', tables.logicalDevices);
    let isPulsing = false;

    function preparePulse(word: number): Step | Refusal {
      const pulse = pulseOf(word);
      if (!pulse) return 'bad-data';
      const line = lines.get(pulse.line);
      if (!line) return 'unknown-id';
      return function* () {
        line.set(true);
        yield* sleep(pulse.length);
        line.set(false);
        return undefined;
      };
    }

    return {
      switchDevices({ addresses }, request) {
        const changes = request.allOrNone(addresses.map(switchingOf), ({ switchAddress, on }) => {
          const line = switches.get(switchAddress);
          return line ? { line, on } : 'unknown-id';
        });
        for (const { line, on } of changes ?? []) line.set(on);
      },
      loadRegisters: (values, request) =>
        commandAll(request, values.registers, ({ register: address, value }) => {
          const register = registers.get(address);
          if (!register) return 'unknown-id';
          const { write, sizeBytes } = register;
          if (!write) return 'read-only';
          if (value >= 256 ** sizeBytes) return 'bad-data';
          return function* () {
            return outcomeOf(yield* write(value));
          };
        }),
      // One request at a time, or one would end the pulse of another.
      *pulseLines({ pulses }, request) {
        if (isPulsing) return 'busy';
        isPulsing = true;
        try {
          return yield* commandAll(request, pulses, preparePulse);
        } finally {
          isPulsing = false;
        }
      },
      *dumpRegisters({ registers: addresses }, request) {
        request.select(addresses, registers);
        const dump = [];
        let failure: Outcome;
        for (const address of addresses) {
          const register = registers.get(address);
          if (!register) continue;
          const { status, value } = yield* register.read();
          if (status === 'ok') dump.push({ register: address, value });
          else failure = 'device-failed';
        }
        request.reply(messages.registerDump, { registers: dump });
        return failure;
      },
      commandPhysicalDevices: ({ commands }, request) =>
        commandAll(request, commands, ({ device: address, select, data }) => {
          const device = physical.get(address);
          if (!device) return 'unknown-id';
          return function* () {
            return outcomeOf(yield* device.transfer(concatBytes([select, data]), NO_BYTES));
          };
        }),
      readPhysicalDevices: ({ reads }, request) =>
        readAll(
          request.allOrNone(reads, ({ transactionId, device: address, select, length }) => {
            const device = physical.get(address);
            if (!device) return 'unknown-id';
            return function* () {
              const read = new Uint8Array(length);
              const returnCode = yield* device.transfer(select, read);
              const data = returnCode === 'ok' ? read : NO_BYTES;
              request.reply(messages.physicalDeviceData, { transactionId, returnCode, data });
              return outcomeOf(returnCode);
            };
          }),
        ),
      commandLogicalDevices: ({ commands }, request) =>
        commandAll(request, commands, ({ device, commandId, args }) => {
          const command = logical.get(device)?.commands.get(commandId);
          if (!command) return 'unknown-id';
          return command.accepts(args) ? () => command.perform(args) : 'bad-data';
        }),
      readLogicalDevices: ({ reads }, request) =>
        readAll(
          request.allOrNone(reads, ({ transactionId, device, quantityId }) => {
            const read = logical.get(device)?.quantities.get(quantityId);
            if (!read) return 'unknown-id';
            return function* () {
              const { status: returnCode, value: measured } = yield* read();
              const value = returnCode === 'ok' ? measured : NaN;
              request.reply(messages.logicalDeviceData, { transactionId, returnCode, value });
              return outcomeOf(returnCode);
            };
          }),
        ),
    };
  });
}
