/**
 * The part of the standard `fetch` that core uses. The body comes unpacked, and reading one that was cut short fails.
 * A failure may be a `SafeError`, whose message is then shown as the cause, with its hint unless that is empty.
 */
export type Fetch = (url: string, init: FetchInit) => Promise<FetchResponse>

export interface FetchInit {
  method: string
  headers: Record<string, string>
  body?: string
  redirect: 'manual'
  signal: AbortSignal
  /** Whether the request may be sent again if its connection is lost. The standard `fetch` ignores this. */
  repeatable?: boolean
}

export interface FetchResponse {
  status: number
  headers: { get(name: string): string | null }
  body: { getReader(): { read(): Promise<{ done: boolean; value?: Uint8Array }> } } | null
}
