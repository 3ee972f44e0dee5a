import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Timeline, Timer } from './timeline.js';

test('timers fire by time, then in the order set, however they were moved or cancelled', () => {
  const step = fc.tuple(fc.nat(19), fc.option(fc.nat(9)));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
      const timeline = new Timeline();
      const fired = [];
      const timers = Array.from(
        { length: 20 },
        (_, id) => new Timer(() => fired.push([id, timeline.now])),
      );
      const model = new Map();
      for (const [id, at] of steps) {
        model.delete(id);
        if (at !== null) model.set(id, at);
        timeline.set(timers[id], at ?? Infinity);
      }
      timeline.runUntil(10);
      expect(fired).toEqual([...model].sort((left, right) => left[1] - right[1]));
    }),
  );
});

test('time never runs back, even for a timer set in the past', () => {
  const timeline = new Timeline();
  const seen = [];
  timeline.at(5, () => timeline.at(1, () => seen.push(timeline.now)));
  timeline.runUntil(9);
  timeline.runUntil(3);
  expect([seen, timeline.now]).toEqual([[5], 9]);
});
