export interface LedgerConnection {
  /** One APDU. The reply ends in its status word, and may wait for the user. */
  exchange(apdu: Uint8Array): Promise<Uint8Array>
  /** Releases the device, even while an exchange is waiting. It never rejects. */
  close(): Promise<void>
}

/** The wire to a Ledger. Each failure is a `SafeError` that says what to do about it. */
export interface LedgerPort {
  /** `awaitKeyPress` is for a browser, which shows its device chooser only just after one. */
  open(awaitKeyPress: () => Promise<void>): Promise<LedgerConnection>
}
