import type { Sequence } from '../../../core/sequence.js';
import type { Memory } from '../../../hal/memory.js';
import type { PowerSwitch, Uart } from '../../../hal/ports.js';
import type { SpiBus } from '../../../hal/spi.js';
import { toTick } from '../../flight/upsat-node.js';
import type { Obc } from '../../obc/flight/board.js';
import { payloadFunctions } from '../services.js';
import { Camera } from './camera.js';
import { Card, CYCLE_TIME, type Failure } from './card.js';
import { CommandSchedule } from './schedule.js';
import { Science } from './science.js';
import { ScriptSlots } from './script-slots.js';
import { serveStorage, type Stores } from './storage.js';

export interface CardPorts {
  readonly card: Memory;
  readonly cardPower: PowerSwitch;
}

export interface PayloadPorts {
  readonly cameraBus: SpiBus;
  readonly cameraPower: PowerSwitch;
  readonly probe: Uart;
}

/** The OBC's card, with its logs and the schedule: services 11 and 15. */
export function startCard({ node, subsystem, logged }: Obc, ports: CardPorts): Stores {
  const { backupRam } = node.board;
  const card = new Card(node, ports.card, ports.cardPower);
  const schedule = new CommandSchedule(node, subsystem, card);
  const clearBackupRam = (): void => backupRam.write(0, new Uint8Array(backupRam.sizeBytes));
  const stores = { card, scripts: new ScriptSlots(card), schedule, clearBackupRam };
  serveStorage(subsystem, stores);
  logged.subscribe(({ log, entry }) => card.log(log, entry));
  node.parameters.scheduleTick.source = () => toTick(schedule.ranAt) & 0xffff;
  return stores;
}

/** The science unit and the camera: service 18, and the OBC's part of service 8. */
export function startPayloads(
  { node, subsystem }: Obc,
  { card, scripts }: Stores,
  ports: PayloadPorts,
): void {
  const { engine } = new Science(node, subsystem, { card, scripts, uart: ports.probe });
  const camera = new Camera(node, card, ports);
  node.parameters.scienceTick.source = () => toTick(engine.ranAt) & 0xffff;

  function* setPower(device: 'camera' | 'card', isOn: boolean): Sequence<Failure> {
    if (device === 'card') return yield* card.switch(isOn);
    camera.switch(isOn);
    return undefined;
  }
  subsystem.serve(payloadFunctions, {
    powerOn: ({ device }) => setPower(device, true),
    powerOff: ({ device }) => setPower(device, false),
    *powerCycle({ device }) {
      yield* setPower(device, false);
      yield CYCLE_TIME;
      return yield* setPower(device, true);
    },
    takePicture: () => camera.takePicture(),
  });
}
