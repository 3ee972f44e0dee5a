// Reset and clock control. It gives the nets CORE_CLOCK, NAME_CLOCK, PLL48_CLOCK, LSI_CLOCK and RTC_CLOCK.
import { type Microseconds, ms } from '../../../core/time.js';
import type { Alarm } from '../chip-clock.js';
import { defineWord, Word } from '../fields.js';
import type { ChipReset, Model, Socket } from '../peripheral.js';
import type { Register } from '../register-block.js';

export const HSI_HZ = 16e6;
export const LSI_HZ = 32_000;
/** The data sheet's typical times. The slow crystal's is 2 s, and only the most patient drivers wait longer. */
const START_UP = { HSE: ms(2), PLL: 100, LSE: ms(500) };
const [HSI, HSE, PLL] = [0, 1, 2];

const Cr = defineWord(
  {
    ...{ HSION: 0, HSIRDY: 1, HSITRIM: [3, 5], HSEON: 16, HSERDY: 17, HSEBYP: 18, CSSON: 19 },
    ...{ PLLON: 24, PLLRDY: 25, PLLI2SON: 26, PLLI2SRDY: 27, PLLSAION: 28, PLLSAIRDY: 29 },
  } as const,
  { reset: 0x83, readOnly: ['HSIRDY', 'HSERDY', 'PLLRDY', 'PLLI2SRDY', 'PLLSAIRDY'] },
);
const Pllcfgr = defineWord(
  { PLLM: [0, 6], PLLN: [6, 9], PLLP: [16, 2], PLLSRC: 22, PLLQ: [24, 4] },
  { reset: 0x2400_3010 },
);
const Cfgr = defineWord(
  {
    SW: [0, 2],
    SWS: [2, 2],
    HPRE: [4, 4],
    PPRE1: [10, 3],
    PPRE2: [13, 3],
    RTCPRE: [16, 5],
    MCO: [21, 11],
  },
  { readOnly: ['SWS'] },
);
const Bdcr = defineWord(
  { LSEON: 0, LSERDY: 1, LSEBYP: 2, RTCSEL: [8, 2], RTCEN: 15, BDRST: 16 },
  { readOnly: ['LSERDY'] },
);
const Dckcfgr = defineWord({ OTHERS: [0, 24], TIMPRE: 24 });

/** The flags of CIR, and of CSR for each reset. Every reset pulls the pin, too. */
const READY = { HSE: 1 << 3, PLL: 1 << 4, CSS: 1 << 7 };
const [RMVF, PINRSTF] = [1 << 24, 1 << 26];
const RESET_FLAGS: Readonly<Record<ChipReset, number>> = {
  'power-on': (1 << 25) | PINRSTF | (1 << 27),
  'brown-out': (1 << 25) | PINRSTF,
  external: PINRSTF,
  commanded: (1 << 28) | PINRSTF,
  watchdog: (1 << 29) | PINRSTF,
  'window-watchdog': (1 << 30) | PINRSTF,
  standby: 0,
};

/** For each pair of a reset and an enable register: its offset, its bus, and its peripherals from bit 0 up. */
const GATES = (
  [
    [
      0x10,
      'AHB',
      'GPIOA GPIOB GPIOC GPIOD GPIOE GPIOF GPIOG GPIOH GPIOI GPIOJ GPIOK - CRC - - - - - - - - DMA1 DMA2',
    ],
    [0x14, 'AHB', '- - - - - - RNG'],
    [0x18, 'AHB', ''],
    [
      0x20,
      'APB1',
      'TIM2 TIM3 TIM4 TIM5 TIM6 TIM7 TIM12 TIM13 TIM14 - - WWDG - - SPI2 SPI3 - USART2 USART3 UART4 UART5 I2C1 I2C2 I2C3 - CAN1 CAN2 - PWR - UART7 UART8',
    ],
    [
      0x24,
      'APB2',
      'TIM1 TIM8 - - USART1 USART6 - - ADC ADC ADC SDIO SPI1 SPI4 SYSCFG - TIM9 TIM10 TIM11 - SPI5 SPI6',
    ],
  ] as const
).map(([offset, bus, list]) => {
  const masks = new Map<string, number>();
  for (const [bit, name] of list.split(' ').entries())
    if (name.length > 1) masks.set(name, (masks.get(name) ?? 0) | (1 << bit));
  return { offset, bus, masks };
});
const [ENABLE, LOW_POWER_ENABLE] = [0x20, 0x40];
const CCMDATARAMEN = 1 << 20;

export class Rcc implements Model {
  readonly registers: Record<number, Register>;
  private readonly cr = new Cr(() => this.update());
  private readonly pllcfgr = new Pllcfgr();
  private readonly cfgr = new Cfgr(() => this.update());
  private readonly dckcfgr = new Dckcfgr(() => this.update());
  private readonly enables = GATES.map(
    ({ offset }) => new Word(() => this.update(), offset === 0x10 ? CCMDATARAMEN : 0),
  );
  private readonly backup: { bdcr: InstanceType<typeof Bdcr>; lseSince: Microseconds };
  private readonly resets: { flags: number };
  private readonly since = { HSE: Infinity, PLL: Infinity };
  private readonly alarm: Alarm;
  private isLsiOn = false;
  private cir = 0;

  constructor(private readonly socket: Socket) {
    this.backup = socket.kept('RCC_BDCR', 'backup', () => ({
      bdcr: new Bdcr(),
      lseSince: Infinity,
    }));
    this.resets = socket.kept('RCC_CSR', 'powered', () => ({ flags: 0 }));
    this.resets.flags |= RESET_FLAGS[socket.resetCause];
    this.alarm = socket.alarm(() => this.update());
    this.registers = {
      0x00: this.cr,
      0x04: this.pllcfgr,
      0x08: this.cfgr,
      0x0c: { read: () => this.cir, write: (value, mask) => this.writeCir(value, mask) },
      0x70: {
        read: () => this.backup.bdcr.value,
        write: (value, mask) => this.writeBdcr(value, mask),
      },
      0x74: {
        read: () => this.resets.flags | (this.isLsiOn ? 3 : 0),
        write: (value, mask) => this.writeCsr(value, mask),
      },
      0x80: new Word(),
      0x84: new Word(undefined, 0x2000_3000),
      0x88: new Word(undefined, 0x2400_3000),
      0x8c: this.dckcfgr,
    };
    GATES.forEach(({ offset, masks }, index) => {
      const reset: Word = new Word(() => {
        for (const [name, mask] of masks)
          socket.net(`${name}_RESET`).set(Number((reset.value & mask) !== 0));
      });
      this.registers[offset] = reset;
      this.registers[offset + ENABLE] = this.enables[index] ?? {};
      this.registers[offset + LOW_POWER_ENABLE] = new Word(undefined, -1);
    });
    for (const name of ['HSE', 'LSE', 'STOPPED'])
      socket.listen(socket.net(name).changed, () => this.update());
    this.update();
  }

  private writeCir(value: number, mask: number): void {
    const enables = 0x7f00 & mask;
    this.cir = ((this.cir & ~enables) | (value & enables)) & ~((value >> 16) & 0xff);
    this.update();
  }

  private writeCsr(value: number, mask: number): void {
    if (mask & 1) this.isLsiOn = (value & 1) !== 0;
    if (value & RMVF) this.resets.flags = 0;
    this.update();
  }

  /** It takes writes only once PWR has opened the backup domain, and its RTCSEL only once. */
  private writeBdcr(value: number, mask: number): void {
    const { bdcr } = this.backup;
    if (this.socket.net('DBP').value === 0) return;
    const { RTCSEL } = bdcr;
    bdcr.write(value, mask);
    if (RTCSEL !== 0) bdcr.RTCSEL = RTCSEL;
    if (bdcr.BDRST) {
      bdcr.value = 1 << 16;
      this.socket.net('BACKUP_RESET').pulse();
    }
    this.update();
  }

  /** Whether an oscillator runs. If it is on its way, the alarm is brought forward to when it will. */
  private hasStarted(since: Microseconds, startUp: Microseconds): boolean {
    if (since + startUp <= this.socket.now + 0.001) return true;
    if (since + startUp < this.alarm.at) this.alarm.set(since + startUp);
    return false;
  }

  private noteReady(name: 'HSE' | 'PLL', isFed: boolean): number {
    const { cr, since } = this;
    since[name] = cr[`${name}ON`] && isFed ? Math.min(since[name], this.socket.now) : Infinity;
    const isReady = Number(this.hasStarted(since[name], START_UP[name]));
    if (isReady > cr[`${name}RDY`] && (this.cir >> 8) & READY[name]) this.cir |= READY[name];
    return (cr[`${name}RDY`] = isReady);
  }

  /** The HSI takes over from a crystal that fails under the clock security system, and after Stop mode. */
  private fallBack(): void {
    const { cr, cfgr, socket } = this;
    const isOnCrystal = cfgr.SWS === HSE || (cfgr.SWS === PLL && this.pllcfgr.PLLSRC === 1);
    const hasFailed = cr.CSSON === 1 && cr.HSERDY === 1 && socket.net('HSE').value === 0;
    const isStopped = socket.net('STOPPED').value === 1;
    if (hasFailed) {
      this.cir |= READY.CSS;
      cr.HSEON = 0;
    }
    if (isStopped || (hasFailed && isOnCrystal))
      [cr.HSEON, cr.PLLON, cr.HSION, cfgr.SW, cfgr.SWS] = [0, 0, 1, HSI, HSI];
    socket.net('NMI').set(this.cir & READY.CSS);
  }

  private update(): void {
    const { cr, cfgr, pllcfgr, socket } = this;
    this.alarm.set(Infinity);
    this.fallBack();
    // What the core runs on cannot be switched off.
    if (cfgr.SWS === PLL) cr.PLLON = 1;
    cr[cfgr.SWS === HSE || (cfgr.SWS === PLL && pllcfgr.PLLSRC) ? 'HSEON' : 'HSION'] = 1;
    [cr.HSIRDY, cr.PLLI2SRDY, cr.PLLSAIRDY] = [cr.HSION, cr.PLLI2SON, cr.PLLSAION];
    const crystalHz = socket.net('HSE').value;
    const hseHz = this.noteReady('HSE', crystalHz > 0) * crystalHz;
    const vcoHz =
      pllcfgr.PLLM < 2
        ? 0
        : ((pllcfgr.PLLSRC ? hseHz : cr.HSION * HSI_HZ) / pllcfgr.PLLM) * pllcfgr.PLLN;
    const pllHz = this.noteReady('PLL', vcoHz > 0) * vcoHz;
    const sources = [cr.HSION * HSI_HZ, hseHz, pllHz / (2 + 2 * pllcfgr.PLLP), 0];
    if ((sources[cfgr.SW] ?? 0) > 0) cfgr.SWS = cfgr.SW;
    socket.net('PLL48_CLOCK').set(pllHz / Math.max(2, pllcfgr.PLLQ));
    this.updateSlowClocks(hseHz);
    this.distribute(socket.net('STOPPED').value ? 0 : (sources[cfgr.SWS] ?? 0));
    socket.setInterrupt((this.cir & 0x7f) !== 0);
  }

  private updateSlowClocks(hseHz: number): void {
    const { socket, backup, cfgr } = this;
    const { bdcr } = backup;
    const crystalHz = socket.net('LSE').value;
    backup.lseSince =
      bdcr.LSEON && crystalHz > 0 ? Math.min(backup.lseSince, socket.now) : Infinity;
    bdcr.LSERDY = Number(this.hasStarted(backup.lseSince, START_UP.LSE));
    const lsiHz = this.isLsiOn ? LSI_HZ : 0;
    const sources = [0, bdcr.LSERDY * crystalHz, lsiHz, cfgr.RTCPRE < 2 ? 0 : hseHz / cfgr.RTCPRE];
    socket.net('LSI_CLOCK').set(lsiHz);
    socket.net('RTC_CLOCK').set(bdcr.RTCEN * (sources[bdcr.RTCSEL] ?? 0));
  }

  private distribute(systemHz: number): void {
    const { cfgr, socket } = this;
    const ahbHz = systemHz / (cfgr.HPRE < 8 ? 1 : 2 ** (cfgr.HPRE - (cfgr.HPRE < 12 ? 7 : 6)));
    const apbHz = (prescaler: number): number => ahbHz / (prescaler < 4 ? 1 : 2 ** (prescaler - 3));
    const buses = { AHB: ahbHz, APB1: apbHz(cfgr.PPRE1), APB2: apbHz(cfgr.PPRE2) };
    if (ahbHz > 0) socket.net('CORE_CLOCK').set(ahbHz);
    socket.net('CORE_STANDS').set(Number(ahbHz === 0));
    GATES.forEach(({ bus, masks }, index) => {
      const timerHz = Math.min(ahbHz, buses[bus] * (this.dckcfgr.TIMPRE ? 4 : 2));
      for (const [name, mask] of masks) {
        const isOn = ((this.enables[index]?.value ?? 0) & mask) !== 0;
        socket.net(`${name}_CLOCK`).set(isOn ? (name.startsWith('TIM') ? timerHz : buses[bus]) : 0);
      }
    });
  }
}
