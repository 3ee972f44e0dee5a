import './orbit.css';
import type { JSX } from 'preact';
import { degrees, norm } from '../../astro/vector.js';
import { hours } from '../../core/time.js';
import type { OrbitMoment } from '../../host/server/orbit-api.js';
import { AttitudeScene } from '../components/attitude-scene.js';
import { Card } from '../components/basics.js';
import { ACTIVITY, EventList, useEvents } from '../components/event-list.js';
import { Awaited, OrbitTiles } from '../components/orbit-tiles.js';
import { Plot } from '../components/plot.js';
import { WorldMap } from '../components/world-map.js';
import { useStatus } from '../lib/live.js';
import { useOrbit } from '../lib/orbit.js';
import { linkTo } from '../lib/route.js';
import { truthOf } from '../lib/true-moment.js';
import type { MissionInfo } from '../lib/types.js';
import type { View } from '../lib/view.js';

const PLOTTED = hours(6);

function formatPlace({ beneath: [longitude, latitude], heightKm }: OrbitMoment): string {
  const angle = (value: number, [positive, negative]: string): string =>
    `${Math.abs(value).toFixed(1)}° ${(value < 0 ? negative : positive) ?? ''}`;
  return `${angle(latitude, 'NS')} · ${angle(longitude, 'EW')} · ${heightKm.toFixed(0)} km`;
}

function Charge({ mission }: { mission: MissionInfo }): JSX.Element | null {
  const charge = mission.parameters.find(({ truth }) => truth === 'truth:battery.charge');
  const range = useStatus().elapsed < PLOTTED ? Infinity : PLOTTED;
  if (!charge) return null;
  const link = <a href={linkTo('telemetry', { plot: charge.name })}>All telemetry</a>;
  return (
    <Card title="Battery charge" class="charge" tools={link}>
      <Plot parameters={[charge]} range={range} hasTruth height={112} />
    </Card>
  );
}

function Page({ mission }: { mission: MissionInfo }): JSX.Element {
  const { moment, forecast, frames } = useOrbit();
  const events = useEvents(ACTIVITY);
  const truth = truthOf(moment);
  const rate = truth && `turns at ${degrees(norm(truth.rateRadPerS)).toFixed(2)}°/s`;
  return (
    <div class="orbit">
      <div class="tiles">
        {moment && forecast && <OrbitTiles mission={mission} moment={moment} forecast={forecast} />}
      </div>
      <Card
        title="Ground track"
        class="map"
        flush
        tools={<small class="muted">{moment && formatPlace(moment)}</small>}
      >
        <WorldMap frames={frames} forecast={forecast} />
        {truth && <Awaited mission={mission} moment={truth} />}
      </Card>
      {mission.isSimulated && (
        <Card title="Attitude" class="attitude" flush tools={<small class="muted">{rate}</small>}>
          <AttitudeScene frames={frames} />
        </Card>
      )}
      <Charge mission={mission} />
      <Card title="Activity" class="activity" flush tools={<a href="#/events">All events</a>}>
        <EventList events={events} hasNodes={mission.nodes.length > 1} />
      </Card>
    </div>
  );
}

export const view: View = {
  name: 'orbit',
  title: 'Orbit',
  icon: 'M18 12a6 6 0 1 1-12 0 6 6 0 0 1 12 0zM6.2 13.6C3.4 15.7 2 17.7 2.6 18.7c.9 1.5 5.9-.2 11.1-3.9s8.6-8 7.7-9.5c-.6-.9-3-.6-6.1.9',
  order: 5,
  isOffered: ({ isInOrbit }) => isInOrbit,
  Page,
};
