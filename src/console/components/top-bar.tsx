import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { seconds } from '../../core/time.js';
import { post } from '../lib/api.js';
import { formatClock, formatDate, formatSpan } from '../lib/format.js';
import { connection, status, useStatus } from '../lib/live.js';
import { attempt } from '../lib/notices.js';
import { useStore } from '../lib/store.js';
import type { MissionInfo, ServerStatus } from '../lib/types.js';
import { Badge, Choice, Icon } from './basics.js';

const FACTORS = [1, 10, 100, 1000];
const WORKING_MODES = ['nominal', 'main'];
const NOTABLE_CLOCK_ERROR = seconds(5);

function changeClock(change: Partial<Pick<ServerStatus, 'paused' | 'speed'>>): void {
  attempt(post<ServerStatus>('/clock', change).then((changed) => status.set(changed)));
}

function Pace({ isLive }: { isLive: boolean }): JSX.Element {
  const { speed, paused } = useStatus();
  // The speed that the run began with stays on offer, so that there is a way back to it.
  const [firstSpeed] = useState(speed);
  const factors = [...new Set([...FACTORS, firstSpeed, speed])].filter((each) => each !== 'max');
  const speeds: ServerStatus['speed'][] = [...factors.sort((left, right) => left - right), 'max'];
  return (
    <>
      <button
        class={paused ? 'pause primary' : 'pause'}
        disabled={!isLive}
        onClick={() => changeClock({ paused: !paused })}
      >
        <Icon path={paused ? 'M8 5v14l11-7z' : 'M9 5v14M15 5v14'} />
        {paused ? 'Resume' : 'Pause'}
      </button>
      <Choice
        label="Speed"
        options={speeds.map((each) => [each, each === 'max' ? 'Max' : `${each}×`])}
        value={speed}
        onChange={(chosen) => changeClock({ speed: chosen })}
      />
    </>
  );
}

export function TopBar({ mission }: { mission: MissionInfo }): JSX.Element {
  const { at, elapsed, mode, broken, clocks, archiveFailure } = useStatus();
  const isLive = useStore(connection) === 'live';
  const [node, shown = at] =
    Object.entries(clocks).find(([, time]) => Math.abs(time - at) > NOTABLE_CLOCK_ERROR) ?? [];
  return (
    <header class="top-bar">
      <h1 title={mission.about}>{mission.name}</h1>
      {mission.isSimulated ? (
        <Badge
          tone={
            Object.keys(broken).length > 0 ? 'bad' : WORKING_MODES.includes(mode) ? 'good' : 'warn'
          }
        >
          {mode}
        </Badge>
      ) : (
        <Badge tone="info">ground station</Badge>
      )}
      <span class="row" role="status">
        {!isLive && <Badge tone="bad">Connection lost; trying again</Badge>}
        {archiveFailure !== undefined && (
          <span title={archiveFailure}>
            <Badge tone="bad">Not archiving</Badge>
          </span>
        )}
      </span>
      {node !== undefined && (
        <span title={`${node} shows ${formatDate(shown)} ${formatClock(shown)}`}>
          <Badge tone="warn">
            {node} clock {formatSpan(shown - at)} {shown > at ? 'ahead' : 'behind'}
          </Badge>
        </span>
      )}
      <div class="clock" role="timer" title={`${formatSpan(elapsed)} into the run`}>
        <span class="muted">{formatDate(at)}</span>
        <strong>{formatClock(at)}</strong>
        <span class="muted">UTC</span>
      </div>
      {mission.isSimulated && <Pace isLive={isLive} />}
    </header>
  );
}
