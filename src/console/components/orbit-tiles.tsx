import type { ComponentChildren, JSX } from 'preact';
import { degrees, norm } from '../../astro/vector.js';
import { type Microseconds, minutes, seconds } from '../../core/time.js';
import type { OrbitForecast, OrbitMoment, TrueMoment } from '../../host/server/orbit-api.js';
import { post, request } from '../lib/api.js';
import { formatClock, formatSpan } from '../lib/format.js';
import { useStatus, useValues } from '../lib/live.js';
import { attempt } from '../lib/notices.js';
import { truthOf } from '../lib/true-moment.js';
import type { MissionInfo } from '../lib/types.js';
import { qualified } from '../lib/view.js';
import type { Tone } from './basics.js';
import { CommandSwitch } from './command-switch.js';

const UNPLUGGED = 'umbilical.cut';
/** Launch providers ask for it, so that a satellite is well clear before it unfolds or transmits. */
const SILENCE = minutes(30);
const SILENT_MODES = ['launch', 'stowed'];
const BATTERY_PERCENT = { low: 40, critical: 20 };

interface Props {
  readonly mission: MissionInfo;
  readonly moment: OrbitMoment;
  readonly forecast: OrbitForecast;
}

interface TrueProps {
  readonly mission: MissionInfo;
  readonly moment: TrueMoment;
}

/** As a clock shows it: 4:07, or 2:04:07. */
function formatCountdown(left: Microseconds): string {
  const whole = Math.ceil(left / seconds(1));
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  return parts
    .map((part) => String(part).padStart(2, '0'))
    .join(':')
    .replace(/^(00:)?0?/, '');
}

function Tile(props: {
  title: string;
  value: string;
  tone: Tone;
  /** From 0 to 1: how full its bar is. */
  share?: number;
  tool?: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class="tile" role="group" aria-label={props.title}>
      <div class="row">
        <small class="muted grow">{props.title}</small>
        {props.tool}
      </div>
      <span class="value">{props.value}</span>
      <small class="muted">{props.children}</small>
      <div class={`gauge ${props.tone}`}>
        <i style={{ width: `${100 * (props.share ?? 0)}%` }} />
      </div>
    </div>
  );
}

/** By the satellite's own count, `waited`, if it has reported one; else from the start of the run. */
function useSilenceLeft(mission: MissionInfo): Microseconds {
  const values = useValues();
  const { at, elapsed } = useStatus();
  const [waited] = mission.nodes.flatMap(
    (node) => values[qualified(mission, node, 'waited')] ?? [],
  );
  return SILENCE - (waited ? seconds(Number(waited.value)) + at - waited.at : elapsed);
}

/** Says what a satellite that has just been ejected is waiting for. */
export function Awaited({ mission, moment }: TrueProps): JSX.Element | null {
  const { mode } = useStatus();
  const left = useSilenceLeft(mission);
  const rate = `${degrees(norm(moment.rateRadPerS)).toFixed(1)}°/s`;
  const say = (title: string, text: string): JSX.Element => (
    <p class="awaited" role="note">
      <strong>{title}</strong> {text}
    </p>
  );
  if (mode === 'commissioning')
    return say('Detumbling.', `It turns at ${rate}, and points once it is nearly still.`);
  if (!SILENT_MODES.includes(mode)) return null;
  return left > 0
    ? say(
        'Just ejected.',
        `It must keep silent for 30 minutes. The antennas open in ${formatCountdown(left)}.`,
      )
    : say('The silence is over.', 'It is burning its antennas free.');
}

function Mode({ mission, moment }: TrueProps): JSX.Element {
  const { mode, broken, settling } = useStatus();
  const left = Math.max(0, useSilenceLeft(mission));
  const parts = Object.values(moment.deployed);
  const isBroken = Object.keys(broken).length > 0;
  return (
    <Tile
      title="Mode"
      value={mode}
      tone={isBroken ? 'bad' : mode === 'nominal' ? 'good' : 'warn'}
      share={SILENT_MODES.includes(mode) ? 1 - left / SILENCE : 1}
    >
      {isBroken
        ? `Broken: ${Object.keys(broken).join(', ')}`
        : parts.includes(false)
          ? `${parts.filter(Boolean).length} of ${parts.length} deployed`
          : Object.keys(settling).length > 0
            ? 'Still settling'
            : mission.promises.length > 0 && 'All invariants hold'}
    </Tile>
  );
}

function Battery({ moment: { battery } }: TrueProps): JSX.Element | null {
  if (!battery) return null;
  const { chargePercent, watts } = battery;
  const { low, critical } = BATTERY_PERCENT;
  const flow = `${watts > 0 ? 'Charging' : 'Discharging'} at ${Math.abs(watts).toFixed(1)} W`;
  return (
    <Tile
      title="Battery"
      value={`${chargePercent.toFixed(1)} %`}
      tone={chargePercent < critical ? 'bad' : chargePercent < low ? 'warn' : 'good'}
      share={chargePercent / 100}
    >
      {Math.abs(watts) < 0.05 ? 'Steady' : flow}
    </Tile>
  );
}

function Sunlight({ moment: { at, litFraction }, forecast }: Props): JSX.Element {
  const next = forecast.eclipses.find(({ end }) => end > at);
  const isDark = next ? next.start <= at : litFraction < 0.5;
  const dawn = forecast.eclipses.findLast(({ end }) => end <= at)?.end ?? at - forecast.period;
  const [from, to] = (next && (isDark ? [next.start, next.end] : [dawn, next.start])) || [];
  return (
    <Tile
      title="Sunlight"
      value={isDark ? 'In eclipse' : 'In the Sun'}
      tone={isDark ? 'accent' : 'warn'}
      share={from === undefined || to === undefined ? 0 : (at - from) / (to - from)}
    >
      {to === undefined
        ? 'No eclipse in sight'
        : `${isDark ? 'Sunrise' : 'Eclipse'} in ${formatCountdown(to - at)}`}
    </Tile>
  );
}

function Pass({ moment: { at, elevationDeg }, forecast }: Props): JSX.Element {
  const pass = forecast.passes.find(({ end }) => end > at);
  if (!pass) {
    return (
      <Tile title="Next pass" value="None" tone="muted">
        <span title={forecast.failure}>
          {forecast.failure === undefined ? 'within a day' : 'The orbit decays'}
        </span>
      </Tile>
    );
  }
  const { start, end, maxElevationDeg } = pass;
  const highest = `up to ${maxElevationDeg.toFixed(0)}°`;
  return start <= at ? (
    <Tile
      title="Over the station"
      value={`${formatCountdown(end - at)} left`}
      tone="good"
      share={(at - start) / (end - start)}
    >
      {elevationDeg.toFixed(0)}° high, {highest}
    </Tile>
  ) : (
    <Tile
      title="Next pass"
      value={`in ${formatCountdown(start - at)}`}
      tone="info"
      share={Math.max(0, 1 - (start - at) / forecast.period)}
    >
      {formatClock(start).slice(0, 5)} UTC, {formatSpan(end - start)}, {highest}
    </Tile>
  );
}

function Link({ mission }: Props): JSX.Element | null {
  const { at, faults } = useStatus();
  const heardAt = Math.max(...Object.values(useValues()).map((value) => value.at));
  if (!mission.parts.some((part) => part.faults.some(({ name }) => name === UNPLUGGED)))
    return null;
  const isUnplugged = faults.some(({ name }) => name === UNPLUGGED);
  const unplug = (isWanted: boolean): void =>
    attempt(
      isWanted ? post('/faults', { name: UNPLUGGED }) : request('DELETE', `/faults/${UNPLUGGED}`),
    );
  const tool = (
    <label class="row" title="Unplug the umbilical, as in flight">
      <small>Radio only</small>
      <CommandSwitch label="Radio only" isOn={isUnplugged} onAsk={unplug} />
    </label>
  );
  const heard = heardAt > 0 ? `Last values ${formatSpan(at - heardAt)} ago` : 'Nothing heard yet';
  return (
    <Tile
      title="Link"
      value={isUnplugged ? 'Radio' : 'Umbilical'}
      tone="info"
      share={isUnplugged ? 0 : 1}
      tool={tool}
    >
      {isUnplugged ? heard : 'Always in touch, by wire'}
    </Tile>
  );
}

export function OrbitTiles(props: Props): JSX.Element {
  const truth = truthOf(props.moment);
  return (
    <>
      {truth && <Mode mission={props.mission} moment={truth} />}
      {truth && <Battery mission={props.mission} moment={truth} />}
      <Sunlight {...props} />
      <Pass {...props} />
      <Link {...props} />
    </>
  );
}
