import { decode, encode, type Outcome, record, type Sequence } from '../../../core/index.js';
import { type Memory, ParameterFlash } from '../../../flight/index.js';
import { PLACES, SETTINGS, type SettingValues, WRITABLE } from '../settings.js';

type Change = Partial<SettingValues>;

const writable = record(WRITABLE);

/** The flash parameters, and the copy in RAM that the program goes by. */
export class Settings {
  readonly flash: ParameterFlash<typeof SETTINGS.fields>;
  values: SettingValues;

  constructor(memory: Memory) {
    this.flash = new ParameterFlash(memory, SETTINGS);
    this.values = this.flash.values;
  }

  /** In RAM only. */
  set(change: Change): void {
    this.values = { ...this.values, ...change };
  }

  save(change: Change): Sequence<Outcome> {
    this.set(change);
    return this.flash.save(change);
  }

  /** Takes the other OBC's parameters, if they are newer. The caller has them stored. */
  adopt(image: Uint8Array): boolean {
    if (!this.flash.adopt(image)) return false;
    this.values = this.flash.values;
    return true;
  }

  /** What a telecommand's write comes to. */
  changeFor(address: number, data: Uint8Array): Change | 'out-of-bounds' | 'bad-value' {
    const bytes = encode(writable, this.values);
    if (data.length === 0 || address + data.length > bytes.length) return 'out-of-bounds';
    bytes.set(data, address);
    const decoded = decode(writable, bytes);
    if (!decoded.ok) return 'bad-value';
    return Object.fromEntries(
      Object.entries(decoded.value).filter(([name]) => {
        const { start, end } = PLACES[name as keyof typeof PLACES];
        return start < address + data.length && end > address;
      }),
    );
  }
}
