import type { JSX } from 'preact';
import { hours, minutes, seconds } from '../../core/time.js';
import { Badge, Card } from '../components/basics.js';
import { Diagram, isCrowded } from '../components/diagram.js';
import { ACTIVITY, EventList, useEvents } from '../components/event-list.js';
import { groupByAxis, Plot } from '../components/plot.js';
import { Value } from '../components/value.js';
import { useStatus } from '../lib/live.js';
import { linkTo } from '../lib/route.js';
import type { MissionInfo } from '../lib/types.js';
import type { View } from '../lib/view.js';

function PacketCounts(): JSX.Element {
  const { received, damaged, missed } = useStatus().counts;
  return (
    <small class="muted">
      {received.toLocaleString('en')} packets · {damaged} damaged · {missed} missed
    </small>
  );
}

function Invariants({ mission }: { mission: MissionInfo }): JSX.Element {
  const { broken, settling } = useStatus();
  return (
    <Card title="Invariants" tools={<PacketCounts />}>
      <ul class="invariants">
        {mission.promises.map(({ name, about }) => (
          <li key={name}>
            <span>
              <strong>{name}</strong>
              <small class="muted">{broken[name] ?? settling[name] ?? about}</small>
            </span>
            <Badge tone={name in broken ? 'bad' : name in settling ? 'muted' : 'good'}>
              {name in broken ? 'broken' : name in settling ? 'settling' : 'holds'}
            </Badge>
          </li>
        ))}
      </ul>
    </Card>
  );
}

function Page({ mission }: { mission: MissionInfo }): JSX.Element {
  const keys = mission.keyParameters.flatMap((key) =>
    mission.parameters.filter(({ name }) => name === key),
  );
  const [plotted] = groupByAxis(keys.filter(({ kind }) => kind === 'float'));
  const events = useEvents(ACTIVITY);
  // A ground station knows of no orbit, but can tell by how seldom reports come.
  const isSlow = mission.isInOrbit || (plotted?.[0]?.period ?? 0) >= seconds(10);
  const hasInvariants = mission.promises.length > 0;
  const form = !mission.isSimulated ? 'plain' : isCrowded(mission.parts) ? 'crowded' : '';
  return (
    <div class={`overview ${form}`}>
      <div class="tiles">
        {keys.map((parameter) => (
          <a
            key={parameter.name}
            class="tile"
            href={linkTo('telemetry', { plot: parameter.name })}
            title={parameter.about}
          >
            <small class="muted">{parameter.name}</small>
            <Value parameter={parameter} />
          </a>
        ))}
      </div>
      {mission.isSimulated && (
        <Card
          title="Spacecraft"
          class="spacecraft"
          tools={<small class="muted">True health. Pick a part to break it.</small>}
        >
          <Diagram parts={mission.parts} />
        </Card>
      )}
      <Card
        title="Activity"
        class="activity"
        flush
        tools={
          <>
            {!hasInvariants && <PacketCounts />}
            <a href="#/events">All events</a>
          </>
        }
      >
        <EventList events={events} hasNodes={mission.nodes.length > 1} />
      </Card>
      {plotted && (
        <Card
          title={isSlow ? 'Last 3 hours' : 'Last 2 minutes'}
          tools={<a href="#/telemetry">All telemetry</a>}
        >
          <Plot parameters={plotted} range={isSlow ? hours(3) : minutes(2)} hasTruth height={130} />
        </Card>
      )}
      {hasInvariants && <Invariants mission={mission} />}
    </div>
  );
}

export const view: View = {
  name: 'overview',
  title: 'Overview',
  icon: 'M4 4h7v9H4zM15 4h5v5h-5zM15 13h5v7h-5zM4 17h7v3H4z',
  order: 10,
  Page,
};
