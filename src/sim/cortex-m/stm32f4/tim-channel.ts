import { defineWord, Word } from '../fields.js';
import type { Net } from '../net.js';
import type { Socket } from '../peripheral.js';
import type { TimCounter } from './tim-counter.js';

/** Its byte of CCMR, and above that its four bits of CCER. ICPSC is what OCFE and OCPE are to an input. */
const Setting = defineWord({
  ...{ CCS: [0, 2], ICPSC: [2, 2], OCPE: 3, OCM: [4, 3] },
  ...{ CCE: 8, CCP: 9, CCNE: 10, CCNP: 11 },
} as const);
const [SET, CLEAR, TOGGLE, LOW, HIGH, PWM1, PWM2] = [1, 2, 3, 4, 5, 6, 7];

/** One capture and compare channel. It asks for DMA on `NAME_CHn`, and triggers the ADC on `NAME_CCn`. */
export class TimChannel {
  /** Its bit of SR. */
  readonly flag: number;
  readonly ccr: Word;
  readonly request: Net;
  readonly trigger: Net;
  /** The shadow of CCR. Infinity for an input, which compares nothing. */
  compared = 0;
  /** Only pins that are wired to something are driven, so that other outputs cost nothing. */
  private outputs: { readonly pin: string; readonly isComplement: boolean }[] = [];
  private readonly setting = new Setting();
  private isActive = false;
  private input: string | undefined;
  private wasHigh = false;
  private edges = 0;

  constructor(
    private readonly socket: Socket,
    private readonly counter: TimCounter,
    readonly index: number,
  ) {
    this.flag = 2 << index;
    this.ccr = new Word(() => this.setting.OCPE || this.load(), 0, counter.largest | 0);
    this.request = socket.net(`${socket.name}_CH${index + 1}`);
    this.trigger = socket.net(`${socket.name}_CC${index + 1}`);
  }

  get isInput(): boolean {
    return this.setting.CCS !== 0;
  }

  /** True if a wired pin changes as it counts. */
  get makesWaves(): boolean {
    const { OCM } = this.setting;
    return this.outputs.length > 0 && OCM !== 0 && OCM !== LOW && OCM !== HIGH;
  }

  /** Or to the counter's end, after which it may be within reach. Infinity if it never will be. */
  get ticksToMatch(): number {
    const { counter, compared } = this;
    if (compared === Infinity) return Infinity;
    const ticks = counter.countsDown ? counter.count - compared : compared - counter.count;
    if (ticks > 0 && ticks < counter.ticksToEnd) return ticks;
    const isInReach = counter.mayReach(Math.min(compared, this.ccr.value >>> 0));
    return isInReach ? counter.ticksToEnd : Infinity;
  }

  configure(mode: number, enables: number, mayDrive: boolean): void {
    const { setting, socket, index } = this;
    const { pins, name } = socket;
    setting.value = (mode & 0xff) | ((enables & 15) << 8);
    if (this.isInput || !setting.OCPE || this.compared === Infinity) this.load();
    const before = this.outputs;
    this.outputs = [false, true].flatMap((isComplement) => {
      const pin = pins.pinOf(`${name}_CH${index + 1}${isComplement ? 'N' : ''}`);
      const isOn = mayDrive && !this.isInput && (isComplement ? setting.CCNE : setting.CCE) === 1;
      return isOn && pin !== undefined && pins.leads.get(pin)?.drive ? { pin, isComplement } : [];
    });
    for (const { pin, isComplement } of before) {
      const isOwn = pins.pinOf(`${name}_CH${index + 1}${isComplement ? 'N' : ''}`) === pin;
      if (isOwn && !this.outputs.some((each) => each.pin === pin)) pins.drive(pin, undefined);
    }
    const source = setting.CCS === 1 ? index : index ^ 1;
    this.input = this.isInput && setting.CCE ? pins.pinOf(`${name}_CH${source + 1}`) : undefined;
    if (this.input === undefined) this.edges = 0;
    else if (!pins.isSteady(this.input)) socket.lack(`capture from what is on ${this.input}`);
    this.wasHigh = this.input !== undefined && pins.read(this.input);
  }

  load(): void {
    this.compared = this.isInput ? Infinity : this.ccr.value >>> 0;
  }

  match(): void {
    const { OCM } = this.setting;
    if (OCM === TOGGLE) this.isActive = !this.isActive;
    else if (OCM === SET || OCM === CLEAR) this.isActive = OCM === SET;
  }

  drive(): void {
    const { setting, counter, compared } = this;
    const { OCM } = setting;
    const isBelow = counter.countsDown ? counter.count <= compared : counter.count < compared;
    if (OCM >= PWM1) this.isActive = (isBelow && compared > 0) !== (OCM === PWM2);
    else if (OCM >= LOW) this.isActive = OCM === HIGH;
    for (const { pin, isComplement } of this.outputs) {
      // The second output is the complement only while the first is on.
      const isInverted = isComplement ? setting.CCNP ^ setting.CCE : setting.CCP;
      this.socket.pins.drive(pin, this.isActive !== (isInverted === 1));
    }
  }

  /** Whether a change of that pin makes it capture. */
  captures(pin: string): boolean {
    if (pin !== this.input || this.socket.pins.read(pin) === this.wasHigh) return false;
    const { CCP, CCNP, ICPSC } = this.setting;
    this.wasHigh = !this.wasHigh;
    const isChosen = (CCP & CCNP) === 1 || this.wasHigh === (CCP === 0);
    return isChosen && ++this.edges % (1 << ICPSC) === 0;
  }
}
