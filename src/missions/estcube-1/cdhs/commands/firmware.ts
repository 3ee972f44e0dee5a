import { bounded, bytes, text, u8, u16 } from '../../../../core/index.js';
import {
  manifestFields,
  mapReportFields,
  slotName,
  stagedStatusFields,
} from '../../../../protocol/index.js';
import { defineCommands } from '../../commands.js';

export const FIRMWARE_PAGE_BYTES = 128;
export const LONGEST_ANSWER_BYTES = 200;

/** The bootloader serves these too, so a processor with no sound image can be given one. */
export const firmwareCommands = defineCommands({
  beginFirmware: {
    id: 150,
    about: 'Clear the staging FRAM for an image, or go on with the same one',
    args: manifestFields,
    dangerous: true,
  },
  putFirmwarePage: {
    id: 151,
    about: 'Store a page of the image',
    args: { page: u16, data: bytes(bounded(u16, { min: 0, max: FIRMWARE_PAGE_BYTES })) },
  },
  reportFirmwareMap: {
    id: 152,
    about: 'Ask which pages have come',
    reply: mapReportFields,
    replyName: 'firmwareMap',
  },
  finishFirmware: { id: 153, about: 'Check the whole image' },
  abortFirmware: { id: 154, about: 'Drop an image that has not been tried', dangerous: true },
  tryFirmware: {
    id: 155,
    about: 'Reset, copy the new image to the spare slot, and run it on trial',
    dangerous: true,
  },
  confirmFirmware: { id: 156, about: 'Keep the image that is on trial' },
  rollBackFirmware: {
    id: 157,
    about: 'Give up the running image, if the other slot is sound',
    args: { slot: slotName },
    dangerous: true,
  },
  reportFirmware: {
    id: 158,
    about: 'Ask what the slots hold',
    reply: stagedStatusFields,
    replyName: 'firmwareStatus',
  },
  getBootLog: {
    id: 159,
    about: 'Ask for the bootloader’s last steps, one reply each',
    reply: { step: text(u8) },
    replyName: 'bootStep',
  },
  callFirmware: {
    id: 160,
    about: 'Hand a text to the running image, which is how an upgrade brings new commands',
    args: { text: text(u8) },
    reply: { text: text(u8) },
    replyName: 'firmwareAnswer',
  },
});
