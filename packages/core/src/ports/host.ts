export interface Listening {
  url: string
  close(): Promise<void>
}

export type Role = 'controller' | 'viewer'

/** Someone who has used a link, and waits for the host's approval. */
export interface Applicant {
  /** Six digits, which their browser shows too. */
  code: string
  role: Role
  from: string
}

export interface ShellServerOptions {
  port: number
  address: string
  /** Paths of PEM files. */
  tls?: { cert: string; key: string }
  /** The one folder whose files remote shells may use. */
  workspace?: string
  /** Global flags for every remote command. */
  flags: readonly string[]
  /** Told who joins and leaves, and what they run. */
  onEvent(text: string): void
  /** If given, a link alone admits nobody: this is told of each who uses one, and `decide` lets them in. */
  onApplicant?(applicant: Applicant): void
}

export interface ShellServer extends Listening {
  workspace: string
  log: string
  /** A link that lets one browser in, once, within five minutes. */
  invite(role: Role): string
  people(): { name: string; from: string; online: boolean }[]
  revoke(name: string): void
  waiting(): Applicant[]
  /** Returns false if nobody is waiting with that code. */
  decide(code: string, isApproved: boolean): boolean
}

/** What only a platform with an operating system behind it can do. */
export interface HostPort {
  /** Serves the browser build on loopback. */
  servePage(port: number): Promise<Listening>
  /** Serves that page with this machine's shell behind it. Its `url` invites the first controller. */
  serveShells(options: ShellServerOptions): Promise<ShellServer>
  /** Serves JSON-RPC on loopback, at a URL that holds a secret. `answer` takes a request's body and gives the reply's. */
  serveRpc?(port: number, answer: (body: string) => Promise<string>): Promise<Listening>
  openInBrowser(url: string): Promise<void>
  /** Where the official Node CLI keeps its data on this system. */
  officialDirectory(): Promise<string>
}

/** Fixed, because a browser keeps a page's data by its address. */
export const DEFAULT_PAGE_PORT = '17233'
