// The STM32F405, 407, 429 and 439, by ST's reference manual RM0090.
import { recordOf } from '../../../core/records.js';
import type { ChipSpec, Model, PeripheralSpec, Socket } from '../peripheral.js';
import { Adc } from './adc.js';
import { Can } from './can.js';
import { Crc } from './crc.js';
import { Dbgmcu } from './dbgmcu.js';
import { Dma } from './dma.js';
import { Exti } from './exti.js';
import { Flash, FLASH_START } from './flash.js';
import { FlashMemory } from './flash-memory.js';
import { Gpio } from './gpio.js';
import { I2c } from './i2c.js';
import { Iwdg } from './iwdg.js';
import { Pwr } from './pwr.js';
import { HSI_HZ, Rcc } from './rcc.js';
import { Rng } from './rng.js';
import { Rtc } from './rtc.js';
import { Sdio } from './sdio.js';
import { Signature } from './signature.js';
import { Spi } from './spi.js';
import { Syscfg } from './syscfg.js';
import { Tim } from './tim.js';
import { Usart } from './usart.js';
import { Wwdg } from './wwdg.js';

type Table = Readonly<Record<string, PeripheralSpec>>;

const KIB = 1024;

/** One that the RCC gives its clock. */
const gated = (
  address: number,
  model: PeripheralSpec['model'],
  ...interrupts: number[]
): PeripheralSpec => ({
  ...{ address, model, isGated: true },
  ...(interrupts.length > 0 && { interrupts }),
});

const portsOf = (letters: readonly string[]): Table =>
  Object.fromEntries(
    letters.map((letter, index) => [`GPIO${letter}`, gated(0x4002_0000 + 0x400 * index, Gpio)]),
  );

// The RCC comes first, since all others ask it for their clocks.
const CLOCKS_AND_POWER: Table = {
  RCC: { address: 0x4002_3800, model: Rcc, interrupts: [5], isEager: true },
  SYSCFG: gated(0x4001_3800, Syscfg),
  // For lines 0 to 4, 5 to 9, 10 to 15, and 16 to 22.
  EXTI: {
    address: 0x4001_3c00,
    model: Exti,
    interrupts: [6, 7, 8, 9, 10, 23, 40, 1, 41, 42, 62, 76, 2, 3],
  },
  CRC: gated(0x4002_3000, Crc),
  RNG: gated(0x5006_0800, Rng, 80),
};

/** Those that differ between the F40x and the F42x. */
function ofFamily(isF42x: boolean, flashBytes: number): Table {
  const own = (model: new (socket: Socket, isF42x: boolean) => Model): PeripheralSpec['model'] =>
    class extends model {
      constructor(socket: Socket) {
        super(socket, isF42x);
      }
    };
  return {
    PWR: { address: 0x4000_7000, model: own(Pwr), isEager: true },
    FLASH: { address: 0x4002_3c00, model: own(Flash), interrupts: [4], isEager: true },
    FLASH_MEMORY: { address: FLASH_START, sizeBytes: flashBytes, model: FlashMemory },
    // So a write through a null pointer is no bus fault, but an error of the flash.
    FLASH_AT_0: { address: 0, sizeBytes: flashBytes, model: FlashMemory },
    ADC: gated(0x4001_2000, own(Adc), 18),
    DBGMCU: { address: 0xe004_2000, model: own(Dbgmcu) },
    SIGNATURE: { address: 0x1fff_7800, model: own(Signature) },
  };
}

const DMA: Table = {
  DMA1: gated(0x4002_6000, Dma, 11, 12, 13, 14, 15, 16, 17, 47),
  DMA2: gated(0x4002_6400, Dma, 56, 57, 58, 59, 60, 68, 69, 70),
};

const TIMERS: Table = {
  TIM1: gated(0x4001_0000, Tim, 24, 25, 26, 27),
  TIM2: gated(0x4000_0000, Tim, 28),
  TIM3: gated(0x4000_0400, Tim, 29),
  TIM4: gated(0x4000_0800, Tim, 30),
  TIM5: gated(0x4000_0c00, Tim, 50),
  TIM6: gated(0x4000_1000, Tim, 54),
  TIM7: gated(0x4000_1400, Tim, 55),
  TIM8: gated(0x4001_0400, Tim, 43, 44, 45, 46),
  TIM9: gated(0x4001_4000, Tim, 24),
  TIM10: gated(0x4001_4400, Tim, 25),
  TIM11: gated(0x4001_4800, Tim, 26),
  TIM12: gated(0x4000_1800, Tim, 43),
  TIM13: gated(0x4000_1c00, Tim, 44),
  TIM14: gated(0x4000_2000, Tim, 45),
  RTC: { address: 0x4000_2800, model: Rtc, isEager: true },
  WWDG: gated(0x4000_2c00, Wwdg, 0),
  IWDG: { address: 0x4000_3000, model: Iwdg, isEager: true },
};

const USARTS: Table = {
  USART1: gated(0x4001_1000, Usart, 37),
  USART2: gated(0x4000_4400, Usart, 38),
  USART3: gated(0x4000_4800, Usart, 39),
  UART4: gated(0x4000_4c00, Usart, 52),
  UART5: gated(0x4000_5000, Usart, 53),
  USART6: gated(0x4001_1400, Usart, 71),
};

const BUSES: Table = {
  SPI1: gated(0x4001_3000, Spi, 35),
  SPI2: gated(0x4000_3800, Spi, 36),
  SPI3: gated(0x4000_3c00, Spi, 51),
  I2C1: gated(0x4000_5400, I2c, 31, 32),
  I2C2: gated(0x4000_5800, I2c, 33, 34),
  I2C3: gated(0x4000_5c00, I2c, 72, 73),
  CAN1: gated(0x4000_6400, Can, 19, 20, 21, 22),
  CAN2: gated(0x4000_6800, Can, 63, 64, 65, 66),
};

const CARD: Table = {
  SDIO: gated(0x4001_2c00, Sdio, 49),
};

/** So that firmware which touches one is told so, and does not take a bus fault. */
const NOT_MODELLED: Table = {
  BOOT_ROM: { address: 0x1fff_0000, sizeBytes: 0x7800 },
  OPTION_BYTES: { address: 0x1fff_c000, sizeBytes: 0x10 },
  DAC: { address: 0x4000_7400 },
  ETH: { address: 0x4002_8000, sizeBytes: 0x1400 },
  OTG_HS: { address: 0x4004_0000, sizeBytes: 0x4_0000 },
  OTG_FS: { address: 0x5000_0000, sizeBytes: 0x4_0000 },
  DCMI: { address: 0x5005_0000 },
  CRYP: { address: 0x5006_0000 },
  HASH: { address: 0x5006_0400 },
  FSMC: { address: 0xa000_0000, sizeBytes: 0x1000 },
};

const OF_F42X: Table = {
  UART7: gated(0x4000_7800, Usart, 82),
  UART8: gated(0x4000_7c00, Usart, 83),
  SPI4: gated(0x4001_3400, Spi, 84),
  SPI5: gated(0x4001_5000, Spi, 85),
  SPI6: gated(0x4001_5400, Spi, 86),
  SAI1: { address: 0x4001_5800 },
  LTDC: { address: 0x4001_6800 },
  DMA2D: { address: 0x4002_b000, sizeBytes: 0xc00 },
};

function stm32f4(name: string, isF42x: boolean): ChipSpec {
  const ports = Array.from(isF42x ? 'ABCDEFGHIJK' : 'ABCDEFGHI');
  const pins = ports.flatMap((port) => Array.from({ length: 16 }, (_, bit) => `P${port}${bit}`));
  const flashBytes = (isF42x ? 2048 : 1024) * KIB;
  return {
    name,
    clockHz: HSI_HZ,
    interrupts: isF42x ? 91 : 82,
    priorityBits: 4,
    memories: [
      {
        name: 'flash',
        kind: 'flash',
        addresses: [0, FLASH_START],
        sizeBytes: flashBytes,
      },
      { name: 'ram', kind: 'ram', addresses: [0x2000_0000], sizeBytes: (isF42x ? 192 : 128) * KIB },
      { name: 'ccm', kind: 'ram', addresses: [0x1000_0000], sizeBytes: 64 * KIB },
      { name: 'backup', kind: 'backup', addresses: [0x4002_4000], sizeBytes: 4 * KIB },
    ],
    peripherals: {
      ...{
        ...CLOCKS_AND_POWER,
        ...ofFamily(isF42x, flashBytes),
        ...portsOf(ports),
        ...DMA,
        ...TIMERS,
      },
      ...{ ...USARTS, ...BUSES, ...CARD, ...NOT_MODELLED },
      ...(isF42x && OF_F42X),
    },
    pins: recordOf(pins, () => undefined),
    crystals: ['HSE', 'LSE'],
  };
}

export const STM32F4_CHIPS: readonly ChipSpec[] = [
  stm32f4('stm32f405', false),
  stm32f4('stm32f407', false),
  stm32f4('stm32f429', true),
  stm32f4('stm32f439', true),
];
