import type { CSSProperties, JSX } from 'preact';
import { mission, useStatus } from '../lib/live.js';
import { linkTo } from '../lib/route.js';
import type { PartInfo, ServerStatus } from '../lib/types.js';
import { Icon } from './basics.js';

const ICONS: Record<PartInfo['kind'], string> = {
  node: 'M6 6h12v12H6zM10 10h4v4h-4zM9 3v3m6-3v3M9 18v3m6-3v3M3 9h3m-3 6h3m12-6h3m-3 6h3',
  bus: 'M3 12h18M7 12V6m5 6v6m5-6V6',
  line: 'M4 8h15m-3-3l3 3-3 3M20 16H5m3-3l-3 3 3 3',
  switch: 'M12 3v8M7 6.5a8 8 0 1 0 10 0',
  device: 'M5 5h14v14H5zM14.5 12a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0z',
  environment: 'M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0zM3 12h18M12 3c4 5 4 13 0 18-4-5-4-13 0-18z',
};

function captionOf({ name, kind, faults }: PartInfo, status: ServerStatus): string {
  const active = faults.filter((fault) => status.faults.some((each) => each.name === fault.name));
  if (active.length > 0) return active.map((fault) => fault.name.slice(name.length + 1)).join(', ');
  if (mission.value?.outside.includes(name) === true) return 'outside';
  return status.health[name] === 'off' ? 'off' : kind;
}

/** A part with its true health. It leads to its faults. */
export function PartLink(props: {
  part: PartInfo;
  selected?: string;
  style?: CSSProperties;
}): JSX.Element {
  const { part, selected, style } = props;
  const { name, kind, about } = part;
  const status = useStatus();
  const health = status.health[name] ?? 'ok';
  return (
    <a
      class={`part ${kind} ${health}`}
      href={linkTo('faults', { part: name })}
      title={`${name}: ${about}`}
      aria-label={`${name}, ${health}`}
      aria-current={name === selected}
      style={style}
    >
      <Icon path={ICONS[kind]} />
      <span>
        <strong>{name}</strong>
        <small>{captionOf(part, status)}</small>
      </span>
      <i />
    </a>
  );
}
