import {
  describeLacks,
  describeUsage,
  type FirmwareUsage,
} from '../../sim/cortex-m/inside/usage.js';
import { type Markup, markup } from './markup.js';

/** For the top of a page, since what is not modelled qualifies every verdict below it. */
export function firmwareSection(usages: readonly FirmwareUsage[] | undefined): Markup {
  if (!usages) return markup``;
  const lacks = describeLacks(usages).map(
    (lack) => markup`<p class="waiver">Not modelled: ${lack}.</p>`,
  );
  const nodes = usages.map(
    (usage) => markup`<details><summary>${usage.node}: ${describeUsage(usage)}</summary>
<p class="faint">${usage.neverReached.join(' · ')}</p></details>`,
  );
  return markup`<section><h2>Firmware</h2>${lacks}${nodes}</section>`;
}
