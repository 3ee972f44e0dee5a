import type { GroundLink } from '../../../ground/ground.js';
import { cobs } from '../../../protocol/framing/cobs.js';
import { I2cLines } from '../../../sim/buses/i2c.js';
import { SerialLine } from '../../../sim/buses/serial-line.js';
import { Mcp9808Chip } from '../../../sim/devices/mcp9808.js';
import { LoadSwitch } from '../../../sim/devices/power-switch.js';
import { MemoryChip } from '../../../sim/memories/chip.js';
import { norFlash } from '../../../sim/memories/models.js';
import type { Processor } from '../../../sim/processor.js';
import type { ThermalMass } from '../../../sim/thermal/network.js';
import { farEndOf } from '../../../spacecraft/mission.js';
import { simulatedSandbox } from '../../../host/sandbox.js';
import type { EpsHardware } from '../eps/hardware.js';
import { addComputer, addFram, type Platform } from '../platform.js';
import { profile } from './dictionary.js';

const BOARD_WATTS = 0.12;

/** Two computers, of which one is powered, on one set of memories. */
export function addObc(
  platform: Platform,
  eps: EpsHardware,
  structure: ThermalMass,
): { computers: readonly Processor[]; umbilical: GroundLink } {
  const { world, space, channels, setup } = platform;
  const node = 'obc-a';
  const fram = addFram(platform, 'obc-fram', node);
  const flash = new MemoryChip(world, {
    name: 'obc-flash',
    about: '16 MiB of NOR flash',
    node,
    model: norFlash(),
  });
  const line = new SerialLine(world, {
    name: 'umbilical',
    about: 'The UART to the ground',
    node,
    baud: 115_200,
  });
  const bus = new I2cLines(world, { name: 'obc-i2c', about: 'The thermometer’s bus', node });
  const supply = new LoadSwitch(world, {
    name: 'obc-sensor-switch',
    about: 'The thermometer’s supply',
    node,
    isLatching: true,
  });
  new Mcp9808Chip(world, {
    name: 'obc-sensor',
    about: 'An MCP9808 thermometer',
    bus,
    supply,
    trueCelsius: () => structure.celsius,
  });
  const computers = (['a', 'b'] as const).map((side) =>
    addComputer(platform, {
      name: `obc-${side}`,
      about: 'An on-board computer',
      supply: channels[`obc-${side}`],
      watts: BOARD_WATTS,
      fram,
      boot(board, life) {
        const ports = {
          side,
          isSelected: eps.isSelected(side === 'a' ? 0 : 1),
          umbilical: line.port(life),
          flash: flash.port(life),
          sandbox: simulatedSandbox(world, 'obc', life),
          sensor: { bus: bus.port(life), power: supply.port(life) },
        };
        platform.programs.obc({ ...board, ...ports }, setup.policyOf('obc'), space.orbit.elements);
      },
    }),
  );
  return { computers, umbilical: farEndOf(line, cobs, profile.tailoring.maxPacketBytes) };
}
