/** A unit with a controller of its own, which can be asked whether it is alive. */
interface Responsive {
  responds(): boolean;
}

export interface Pump extends Responsive {
  run(isOn: boolean): void;
}

export interface Valves extends Responsive {
  /** Opens one line, from 1, and closes the others. 0 closes all. */
  open(line: number): void;
}

export interface Camera extends Responsive {
  /** A picture as the bytes of a file, or nothing if the camera is silent. */
  capture(): Uint8Array | undefined;
}
