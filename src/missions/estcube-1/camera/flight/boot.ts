import type { RecoveryPolicy } from '../../../../protocol/index.js';
import { MeshNode } from '../../flight/mesh-node.js';
import { TimeFollower } from '../../flight/time-follower.js';
import {
  type CameraInstrumentPorts,
  startCameraInstruments,
} from '../../instruments/flight/start.js';
import { profile } from '../dictionary.js';
import type { CameraBoard } from './board.js';

export function bootCamera(
  board: CameraBoard,
  instruments: CameraInstrumentPorts,
  policy: RecoveryPolicy,
): void {
  const camera = new MeshNode(board, profile);
  const { isTimeSet } = camera.node.parameters;
  new TimeFollower(camera, board.timeMark).synced.subscribe(() => isTimeSet.set(true));
  startCameraInstruments(camera, instruments);
  camera.watch(policy);
}
