export interface FileEntry {
  name: string
  size: number
  isFolder: boolean
}

/** The user's files. Failures are `SafeError`s that name the path. */
export interface FilesPort {
  /** `undefined` when there is no such file. A file over `maxBytes` is refused without being read whole. */
  read(path: string, maxBytes: number): Promise<Uint8Array | undefined>
  /** Writes a file that only its owner can read. An existing file is refused unless `overwrite` is set. */
  write(path: string, content: Uint8Array, options: { overwrite: boolean }): Promise<void>
  list(folder?: string): Promise<FileEntry[]>
  /** Whether there was such a file. */
  remove(path: string): Promise<boolean>
  /** Where files live in a workspace of the platform's own: lets the user add some, and returns their names. */
  upload?(signal: AbortSignal): Promise<string[]>
  /** There too: hands a file to the user. */
  download?(path: string): Promise<void>
}
