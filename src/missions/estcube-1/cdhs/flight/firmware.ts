import { clipText, decode, encode, hours, text } from '../../../../core/index.js';
import { Firmware, type FirmwareContract, Journal, type Plain } from '../../../../flight/index.js';
import type { FirmwareStatus } from '../../../../protocol/index.js';
import { CommandQueue } from '../../flight/command-queue.js';
import { MAP_WINDOW_BYTES } from '../commands/files.js';
import { firmwareCommands, LONGEST_ANSWER_BYTES } from '../commands/firmware.js';
import type { Cdhs } from './cdhs.js';

/** An image that is booted at the end of one day's passes can be confirmed in the next day's. */
const TRIAL_TIME = hours(24);
const BOOT_STEPS_TOLD = 16;
/** What a status has room for, in all its slots together. */
const REASONS_BYTES = 138;

const isText = (value: Plain): value is string => typeof value === 'string';
const stepLayout = text('rest');

/** An image exports `answer(text)`, which gives a text. */
export const firmwareContract: FirmwareContract = {
  target: 'estcube-1',
  header: 'stm32',
  memoryBytes: 2 ** 20,
  steps: 100_000,
  selfTest(script) {
    const result = script.call('answer', 'ping');
    if (!result.ok) return result.message;
    return isText(result.value) ? undefined : 'answer returned no text';
  },
};

function clipReasons(status: FirmwareStatus): FirmwareStatus {
  const reasons = status.slots.filter(({ reason }) => reason !== '').length;
  const room = Math.floor(REASONS_BYTES / Math.max(1, reasons));
  const slots = status.slots.map((slot) => ({ ...slot, reason: clipText(slot.reason, room) }));
  return { ...status, slots };
}

function keepBootLog({ node, internal }: Cdhs, firmware: Firmware): Journal {
  const journal = new Journal(internal.bootLog, { whenFull: 'overwrite' });
  const writes = new CommandQueue(node, 'boot log');
  firmware.steps.subscribe((step) =>
    writes.add(function* () {
      yield* journal.append(encode(stepLayout, clipText(step, LONGEST_ANSWER_BYTES)));
    }),
  );
  return journal;
}

/** The bootloader, with the commands that bring it an image. */
export function startFirmware(cdhs: Cdhs): Firmware {
  const firmware = new Firmware(cdhs.node, {
    ...firmwareContract,
    flash: cdhs.internal.slots,
    staging: cdhs.chips.fram0,
    sandbox: cdhs.sandbox,
    trialTime: TRIAL_TIME,
  });
  const { receiver } = firmware;
  const bootLog = keepBootLog(cdhs, firmware);
  cdhs.serve(firmwareCommands, {
    beginFirmware: (manifest) => receiver.begin(manifest),
    putFirmwarePage: ({ page, data }) => receiver.put(page, data),
    finishFirmware: () => receiver.finish(),
    abortFirmware: () => receiver.abort(),
    tryFirmware: () => firmware.beginTrial(),
    confirmFirmware: () => firmware.confirm(),
    rollBackFirmware({ slot }) {
      const other = firmware.slots.find(({ name }) => name !== slot);
      return other?.isFit(firmwareContract) === true ? firmware.rollBack(slot) : 'wrong-state';
    },
    *reportFirmwareMap(_, request) {
      if (!cdhs.chips.fram0.isPresent()) return 'device-failed';
      const report = yield* receiver.report(MAP_WINDOW_BYTES);
      if (report === 'busy') return report;
      request.reply(report);
      return undefined;
    },
    *reportFirmware(_, request) {
      const status = yield* firmware.status();
      if (status === 'busy') return status;
      request.reply(clipReasons(status));
      return undefined;
    },
    getBootLog(_, request) {
      for (const { bytes } of bootLog.entries(bootLog.end - BOOT_STEPS_TOLD)) {
        const step = decode(stepLayout, bytes);
        if (step.ok) request.reply({ step: step.value });
      }
    },
    callFirmware({ text: question }, request) {
      const answer = firmware.call('answer', question, isText);
      if (answer === undefined) return 'wrong-state';
      request.reply({ text: clipText(answer, LONGEST_ANSWER_BYTES) });
      return undefined;
    },
  });
  return firmware;
}
