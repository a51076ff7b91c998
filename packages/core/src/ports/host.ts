export interface Listening {
  url: string
  close(): Promise<void>
}

/** What only a platform with an operating system behind it can do. */
export interface HostPort {
  /** Serves the browser build on loopback. */
  servePage(port: number): Promise<Listening>
  openInBrowser(url: string): Promise<void>
  /** Where the official Node CLI keeps its data on this system. */
  officialDirectory(): Promise<string>
}

/** Fixed, because a browser keeps a page's data by its address. */
export const DEFAULT_PAGE_PORT = '17233'
