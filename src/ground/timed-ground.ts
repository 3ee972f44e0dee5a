import { InputError } from '../core/errors.js';
import { seconds } from '../core/time.js';
import { Ground, type GroundLink } from './ground.js';
import type { Courier, MissionProtocol } from './mission-protocol.js';
import { type CommandRecord, QUIET_AFTER_FAILURE } from './tracker.js';
import type { Timeline } from '../core/timeline.js';
import { GroundTask } from './ground-task.js';

/** A ground on a timeline, which can wait for an answer by running the clock. */
export class TimedGround extends Ground {
  private readonly courier: Courier | undefined;

  constructor(
    protocol: MissionProtocol,
    link: GroundLink,
    private readonly timeline: Timeline,
  ) {
    super(protocol, link, () => timeline.now);
    timeline.every(seconds(1), () => this.tracker.expire());
    this.courier = protocol.createCourier?.(this, (sequence) => {
      new GroundTask(timeline, sequence);
    });
  }

  /** A command that is too long for one packet goes in parts, if its node takes them. */
  override submit(name: string, args?: unknown): CommandRecord {
    try {
      return super.submit(name, args);
    } catch (error) {
      const record = error instanceof InputError && this.courier?.submit(name, args);
      if (record) return record;
      throw error;
    }
  }

  /** Sends a command, and runs the clock until it has completed, failed or timed out. */
  send(name: string, args?: unknown): CommandRecord {
    const record = this.submit(name, args);
    this.timeline.runUntil(Infinity, () => record.status !== 'pending');
    for (
      let heard = 0;
      record.status === 'failed' && heard < record.steps.length + record.replies.length;
    ) {
      heard = record.steps.length + record.replies.length;
      this.timeline.runUntil(this.timeline.now + QUIET_AFTER_FAILURE);
    }
    return record;
  }
}
