import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Badge, Card, Empty } from '../components/basics.js';
import { Diagram, isCrowded } from '../components/diagram.js';
import { EventList, FDIR_STORY, useEvents } from '../components/event-list.js';
import { Fields } from '../components/fields.js';
import { post, request } from '../lib/api.js';
import { asDrafts, type Draft, settle } from '../lib/drafts.js';
import { useStatus } from '../lib/live.js';
import { attempt } from '../lib/notices.js';
import { useQuery } from '../lib/route.js';
import type { FaultInfo, MissionInfo, PartInfo } from '../lib/types.js';
import type { View } from '../lib/view.js';

const ENDS = {
  mended: 'until mended',
  'power-cycle': 'until power cycle',
  reset: 'until reset',
  '2s': 'for 2 s',
  '10s': 'for 10 s',
  '1min': 'for 1 min',
};

const PERIODS = { '': 'once', '30s': 'every 30 s', '2min': 'every 2 min', '10min': 'every 10 min' };

const mend = (name: string): void =>
  attempt(request('DELETE', `/faults/${encodeURIComponent(name)}`));

function FaultForm({ part, fault }: { part: PartInfo; fault: FaultInfo }): JSX.Element {
  const { name, about, form } = fault;
  const [draft, setDraft] = useState<Draft>();
  const [until, setUntil] = useState(fault.until ?? undefined);
  const [every, setEvery] = useState('');
  const isActive = useStatus().faults.some((each) => each.name === name);
  const args = asDrafts(settle(form, form.root, draft));
  const canRepeat = until !== 'mended';
  const inject = (event: Event): void => {
    event.preventDefault();
    const timing = {
      ...(until !== fault.until && { until }),
      ...(canRepeat && every && { every }),
    };
    attempt(post('/faults', { name, args: { ...args, ...timing } }));
  };
  return (
    <form class={isActive ? 'fault stack active' : 'fault stack'} onSubmit={inject}>
      <div class="row">
        <span class="grow">
          <strong>{name.slice(part.name.length + 1)}</strong>
          <small class="muted">{about}</small>
        </span>
        {until !== undefined && !isActive && (
          <select
            aria-label={`How long ${name} lasts`}
            value={until}
            onChange={(event) => setUntil(event.currentTarget.value)}
          >
            {Object.entries(ENDS)
              .filter(([end]) => end !== 'power-cycle' || part.canPowerCycle)
              .map(([end, text]) => (
                <option key={end} value={end}>
                  {text}
                </option>
              ))}
          </select>
        )}
        {canRepeat && !isActive && (
          <select
            aria-label={`How often ${name} strikes`}
            value={every}
            onChange={(event) => setEvery(event.currentTarget.value)}
          >
            {Object.entries(PERIODS).map(([period, text]) => (
              <option key={period} value={period}>
                {text}
              </option>
            ))}
          </select>
        )}
        {isActive ? (
          <button
            type="button"
            class="primary"
            aria-label={`Mend ${name}`}
            onClick={() => mend(name)}
          >
            Mend
          </button>
        ) : (
          <button aria-label={`Inject ${name}`}>Inject</button>
        )}
      </div>
      <Fields form={form} place={form.root} draft={args} onChange={setDraft} />
    </form>
  );
}

function PartCard({ part }: { part: PartInfo }): JSX.Element {
  const health = useStatus().health[part.name] ?? 'ok';
  return (
    <Card
      title={part.name}
      class="chosen"
      flush
      tools={
        <>
          <small class="muted">{part.about}</small>
          <Badge tone={({ ok: 'good', off: 'muted', faulty: 'bad' } as const)[health]}>
            {health}
          </Badge>
        </>
      }
    >
      {part.faults.map((fault) => (
        <FaultForm key={fault.name} part={part} fault={fault} />
      ))}
      {part.faults.length === 0 && <Empty>No fault of this part is modelled.</Empty>}
    </Card>
  );
}

function InForce(): JSX.Element {
  const { faults } = useStatus();
  return (
    <>
      {faults.map(({ name, text }) => (
        <button key={name} class="chip" title="Mend it" onClick={() => mend(name)}>
          {text} ×
        </button>
      ))}
      {faults.length === 0 && <small class="muted">No fault is in force.</small>}
    </>
  );
}

function Page({ mission }: { mission: MissionInfo }): JSX.Element {
  const { parts } = mission;
  const [chosen] = useQuery('part');
  const part =
    parts.find(({ name }) => name === chosen) ??
    parts.find(({ kind }) => kind === 'device') ??
    parts[0];
  return (
    <div class={isCrowded(parts) ? 'columns faults crowded' : 'columns faults'}>
      <Card title="Pick a part" class="parts" tools={<InForce />}>
        <Diagram parts={parts} selected={part?.name} />
      </Card>
      {part && <PartCard part={part} />}
      <Card title="What follows" flush>
        <EventList events={useEvents(FDIR_STORY)} hasNodes={mission.nodes.length > 1} />
      </Card>
    </div>
  );
}

export const view: View = {
  name: 'faults',
  title: 'Faults',
  icon: 'M13 2L4 14h7l-1 8 9-12h-7z',
  order: 50,
  isOffered: ({ isSimulated }) => isSimulated,
  alerts: ({ faults }) => faults.length,
  Page,
};
