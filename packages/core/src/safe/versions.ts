export const CREATABLE_VERSIONS = ['1.3.0', '1.4.1', '1.5.0'] as const

/** The release in a version string, without a suffix such as `+L2`. `undefined` before 1.0.0, whose hashes differ. */
export const releaseOf = (version: string): string | undefined =>
  /^v?(1\.\d{1,2}\.\d{1,2})([+-][\w.]+)?$/.exec(version)?.[1]

const rank = (version: string): number => version.split('.').reduce((sum, part) => sum * 100 + Number(part), 0)

export const isAtLeast = (version: string, minimum: string): boolean => rank(version) >= rank(minimum)

/** Up to 1.2.0 the chain id is not signed, so a signature is good on every chain with the same Safe. */
export const signsChainId = (version: string): boolean => isAtLeast(version, '1.3.0')
