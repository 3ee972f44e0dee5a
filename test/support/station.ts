import { GroundStation } from '../../src/ground/ground-station.js';
import { DEFAULT_START } from '../../src/spacecraft/simulation.js';

export const stationOf = (mission, way, options) =>
  new GroundStation(mission, mission.links, { way, start: DEFAULT_START, ...options });

/** Runs the clock of a station or a simulation. */
export const advance = ({ timeline }, duration) => timeline.runUntil(timeline.now + duration);
