import type { OrbitMoment, TrueMoment } from '../../host/server/orbit-api.js';

/** Nothing for a real satellite, of which only the orbit is known. */
export const truthOf = (moment: OrbitMoment | undefined): TrueMoment | undefined =>
  moment && 'attitude' in moment ? (moment as TrueMoment) : undefined;
