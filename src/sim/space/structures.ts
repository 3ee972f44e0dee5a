import type { Structure } from './torques.js';

/** 1.1 kg in a cube of 10 cm. */
export const ONE_UNIT: Structure = {
  inertiaKgM2: [0.0018, 0.0019, 0.0021],
  faceAreasM2: [0.01, 0.01, 0.01],
  centreOffsetM: [0.002, -0.002, 0.003],
  residualDipoleAm2: [0.001, -0.001, 0.002],
};

/** 2 kg in 10 × 10 × 23 cm, long along Z. */
export const TWO_UNIT: Structure = {
  inertiaKgM2: [0.0105, 0.0102, 0.0034],
  faceAreasM2: [0.0227, 0.0227, 0.01],
  centreOffsetM: [0.001, -0.001, 0.004],
  residualDipoleAm2: [0.002, -0.002, 0.003],
};

/** 4 kg in 10 × 10 × 34 cm, long along Z. */
export const THREE_UNIT: Structure = {
  inertiaKgM2: [0.0419, 0.0412, 0.0067],
  faceAreasM2: [0.034, 0.034, 0.01],
  centreOffsetM: [0.002, -0.003, 0.015],
  residualDipoleAm2: [0.004, -0.005, 0.008],
};

/** 9 kg, spread evenly in 10 × 23 × 34 cm, long along Z. */
export const SIX_UNIT: Structure = {
  inertiaKgM2: [0.126, 0.094, 0.047],
  faceAreasM2: [0.078, 0.034, 0.023],
  centreOffsetM: [0.003, -0.005, 0.015],
  residualDipoleAm2: [0.008, -0.01, 0.016],
};
