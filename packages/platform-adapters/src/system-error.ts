const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be too large',
  EROFS: 'the file system is read-only',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  ENOENT: 'its folder does not exist',
  EEXIST: 'it already exists',
  ELOOP: 'it is a symbolic link',
  ENAMETOOLONG: 'the name is too long',
}

export const codeOf = (error: unknown): string | undefined => (error as { code?: string } | undefined)?.code

/** A system error in words, without the path that its own message repeats. */
export const causeOf = (error: unknown): string =>
  CAUSES[codeOf(error) ?? ''] ?? codeOf(error) ?? 'an unknown error occurred'
