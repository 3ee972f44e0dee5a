import type { Unsubscribe } from '../../core/topic.js';

/** Called before an instruction, with the core's state whole. It may block. */
export type Hook = () => void;

/** Addresses at which someone wants to look. Regions stop short of them, so they cost nothing elsewhere. */
export class Hooks {
  /** Called now and then between two instructions, even if the core does not run. */
  poll: Hook | undefined;
  private readonly byAddress = new Map<number, readonly Hook[]>();
  private everywhere: Hook | undefined;

  constructor(
    private readonly owner: {
      /** No translation holds any longer. */
      onChange(): void;
      /** So that no turn of a loop with a hook in it is left out. */
      onCall(): void;
    },
  ) {}

  /** Not from within an instruction. */
  add(address: number, hook: Hook): Unsubscribe {
    const others = (): readonly Hook[] => this.byAddress.get(address | 0) ?? [];
    const keep = (hooks: readonly Hook[]): void => {
      if (hooks.length > 0) this.byAddress.set(address | 0, hooks);
      else this.byAddress.delete(address | 0);
      this.owner.onChange();
    };
    keep([...others(), hook]);
    return () => keep(others().filter((other) => other !== hook));
  }

  /** Before every instruction. Nothing ends that. */
  setEverywhere(hook: Hook | undefined): void {
    if (hook === this.everywhere) return;
    this.everywhere = hook;
    this.owner.onChange();
  }

  has(address: number): boolean {
    return this.everywhere !== undefined || this.byAddress.has(address);
  }

  call(address: number): void {
    this.owner.onCall();
    for (const hook of this.byAddress.get(address) ?? []) hook();
    this.everywhere?.();
  }
}
