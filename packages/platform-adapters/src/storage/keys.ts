export function assertKey(key: string): void {
  if (!/^[a-z0-9-]+(\/[a-z0-9-]+)?$/.test(key)) throw new Error(`"${key}" is not a storage key`)
}
