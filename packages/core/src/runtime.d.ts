// The few web-standard globals that core may use. Node and browsers both have them; nothing else compiles here.

interface AbortSignal {
  readonly aborted: boolean
  addEventListener(type: 'abort', listener: () => void, options?: { once?: boolean }): void
  removeEventListener(type: 'abort', listener: () => void): void
}

declare class AbortController {
  readonly signal: AbortSignal
  abort(): void
}

declare class TextEncoder {
  encode(text: string): Uint8Array<ArrayBuffer>
}

declare class TextDecoder {
  constructor(encoding?: string, options?: { fatal?: boolean })
  decode(bytes?: Uint8Array, options?: { stream?: boolean }): string
}

declare class URL {
  constructor(url: string, base?: string)
  readonly origin: string
  readonly searchParams: { get(name: string): string | null; set(name: string, value: string): void }
  href: string
  protocol: string
  username: string
  password: string
  hostname: string
  pathname: string
  search: string
  hash: string
}

declare function setTimeout(callback: () => void, milliseconds: number): number
declare function clearTimeout(timer: number | undefined): void
declare function setInterval(callback: () => void, milliseconds: number): number
declare function clearInterval(timer: number | undefined): void
declare function btoa(binary: string): string
declare function atob(base64: string): string
