/** Tells a debugger what telemetry a node makes and keeps, as it happens. It must change nothing. */
export interface DataProbe {
  /** A report has been made, whether or not it is sent or stored. */
  made(report: Uint8Array): void;
  /** These bytes have been written to a memory, for the ground to have later. */
  stored(entry: Uint8Array): void;
}
