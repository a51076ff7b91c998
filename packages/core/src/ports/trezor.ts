export interface TrezorConnection {
  /** One packet of 64 bytes. */
  write(packet: Uint8Array): Promise<void>
  /** The next packet, which may wait for the user without end. One read waits at a time, and a write may go on beside it. */
  read(): Promise<Uint8Array>
  /** Releases the device, even while a read is waiting. It never rejects. */
  close(): Promise<void>
}

/** The wire to a Trezor. Each failure is a `SafeError` that says what to do about it. */
export interface TrezorPort {
  /** `awaitKeyPress` is for a browser, which shows its device chooser only just after one. */
  open(awaitKeyPress: () => Promise<void>): Promise<TrezorConnection>
}
