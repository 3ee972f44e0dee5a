import { equalBytes } from '../../core/bytes.js';
import { enumeration, u8 } from '../../core/layout/index.js';
import { type Sequence, sleep } from '../../core/sequence.js';
import { seconds } from '../../core/time.js';
import { SELF_TESTS } from '../../flight/runtime/facilities.js';
import type { Memory } from '../../hal/memory.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { FRAM, fram } from '../memories/fram.js';
import { checkOptions, type NoOptions } from '../../spacecraft/declaration/rules.js';

const PATTERNS = [0x55, 0xaa].map((byte) => new Uint8Array(32).fill(byte));
const DEVICES_START_IN = seconds(3);

const dictionary = {
  parameters: {
    selfTest: {
      id: 200,
      type: enumeration(u8, { pending: 0, passed: 1, failed: 2 }),
      about: 'The result of the test at boot',
    },
  },
  events: { selfTestFailed: { id: 103, severity: 'high', about: 'The test at boot has failed' } },
} as const;

function* testMemory(memory: Memory): Sequence<boolean> {
  for (const pattern of PATTERNS) {
    if ((yield* memory.program(0, pattern)) ?? !equalBytes(memory.read(0, pattern.length), pattern))
      return false;
  }
  return true;
}

/** Tests the FRAM at boot, and then whatever the other parts ask. */
export function selfTest(options?: NoOptions): NodePart {
  checkOptions('selfTest', options, {});
  return {
    name: 'selfTest',
    isPerNode: true,
    needs: [fram()],
    design: () =>
      contribute({
        dictionary,
        boot(_, node) {
          const tests = node.install(SELF_TESTS, []);
          function* run(): Sequence {
            const isMemorySound = yield* testMemory(node.use(FRAM).areas.test);
            yield* sleep(DEVICES_START_IN);
            const hasPassed = isMemorySound && tests.every((test) => test());
            node.parameters.selfTest.set(hasPassed ? 'passed' : 'failed');
            if (!hasPassed)
              node.log(
                'error',
                `the self-test of the ${isMemorySound ? 'devices' : 'FRAM'} failed`,
              );
          }
          node.connected.subscribe(() => node.spawn({ name: 'self-test' }, run()));
        },
        monitors: ['selfTest,,10 s,1,!= failed,selfTestFailed,'],
      }),
  };
}
