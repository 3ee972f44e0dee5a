import { ms } from '../../core/index.js';
import { defineTimetable, type SlotSpec } from '../../flight/index.js';

const tick = ms(10);

/** Offset and period in ticks, then the best and the worst case in microseconds. */
function slot(
  [offset, period]: readonly [number, number],
  [best, worst]: readonly [number, number],
  ...hosts: readonly string[]
): SlotSpec {
  return { offset, period, best, worst, hosts };
}

/** The first rows of every node. */
const COMMON = {
  watchdog: slot([0, 1], [4, 20]),
  heartbeat: slot([0, 100], [60, 240], 'status'),
  adc: slot([0, 50], [25, 80]),
  'processor-check': slot([0, 100], [80, 320], 'uptime'),
};

export const epsTable = defineTimetable({
  tick,
  background: 'module-status',
  slots: {
    ...COMMON,
    link: slot([1, 50], [150, 3600], 'events'),
    currents: slot([2, 15], [260, 560]),
    voltages: slot([3, 15], [220, 480]),
    temperature: slot([4, 20], [300, 900]),
    'pwm-update': slot([6, 20], [420, 1000]),
    'pwm-apply': slot([7, 20], [330, 800]),
    // Ahead of the switches, which must know at their first run whether the silence is over.
    'module-status': slot([8, 20], [90, 1500], 'deployment'),
    switches: slot([9, 20], [60, 300], 'powerCycle', 'power cycle'),
    'error-check': slot([10, 20], [150, 900], 'monitors'),
    'error-report': slot([11, 10], [15, 700]),
  },
});

export const adcsTable = defineTimetable({
  tick,
  background: 'health',
  slots: {
    ...COMMON,
    link: slot([1, 100], [80, 2400], 'events'),
    imu: slot([2, 20], [300, 520]),
    magnetometer: slot([3, 20], [10, 480]),
    temperature: slot([4, 20], [180, 560]),
    gps: slot([5, 20], [20, 900]),
    'sun-sensor': slot([6, 20], [110, 240]),
    health: slot([7, 20], [90, 900], 'monitors'),
    time: slot([8, 20], [25, 200]),
    tle: slot([9, 20], [8, 5200], 'setTle'),
    sgp4: slot([10, 20], [2600, 4400]),
    references: slot([11, 20], [3400, 6200]),
    determination: slot([12, 20], [160, 3100]),
    control: slot([13, 20], [240, 760]),
    actuators: slot([14, 20], [70, 260]),
  },
});

const housekeeping = (step: number): SlotSpec =>
  slot([step, 20], [8, 1100], `housekeeping ${step}`);

export const obcTable = defineTimetable({
  tick,
  background: 'link',
  slots: {
    ...COMMON,
    link: slot([0, 1], [15, 2600]),
    idle: slot([1, 100], [70, 900], 'monitors'),
    schedule: slot([2, 100], [40, 1800]),
    battery: slot([5, 20], [30, 110]),
    housekeeping1: housekeeping(1),
    housekeeping2: housekeeping(2),
    housekeeping3: housekeeping(3),
    housekeeping4: housekeeping(4),
    housekeeping5: housekeeping(5),
    housekeeping6: housekeeping(6),
    housekeeping7: housekeeping(7),
  },
});

/** The original gives none for COMMS. */
export const commsTable = defineTimetable({
  tick,
  background: 'link',
  slots: {
    ...COMMON,
    link: slot([0, 1], [15, 2200]),
    transmitter: slot([0, 1], [8, 1900]),
    beacon: slot([3, 20], [8, 1400], 'morse'),
    health: slot([4, 20], [30, 500], 'sensors', 'monitors', 'idle'),
  },
});
