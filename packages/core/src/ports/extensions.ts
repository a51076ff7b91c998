/** A wallet's answer to one EIP-1193 request. An error here is the wallet's own word. */
export type WalletReply = { result: unknown } | { error: { code?: number; message: string } }

/** As it announces itself by EIP-6963. Nothing vouches for its name or its `rdns`. */
export interface Extension {
  /** Tells it apart within one connection. */
  id: string
  name: string
  rdns: string
}

export interface ExtensionsConnection {
  list(): Promise<Extension[]>
  /** May wait for a person, and is never sent twice. It rejects with a `SafeError` if the way to the wallet is lost. */
  request(id: string, method: string, params: readonly unknown[]): Promise<WalletReply>
  /** Also while a request is waiting. It never rejects. */
  close(): Promise<void>
}

/** The wallets in the user's browser. */
export interface ExtensionsPort {
  /** Those that can be seen with no help from the user. Outside a browser there are none. */
  detect(): Promise<Extension[]>
  /** Where the user must open a page first, `showLink` gets its address, and this waits for the page or the signal. */
  open(signal: AbortSignal, showLink: (url: string) => void): Promise<ExtensionsConnection>
}
